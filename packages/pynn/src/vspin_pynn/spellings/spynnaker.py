from vspin_pynn.aliases import register

register("spynnaker")
