from vspin_pynn.aliases import register

register("spinn_front_end_common")
