from vspin_pynn.aliases import register

register("spinn_utilities")
