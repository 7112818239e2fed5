"""Times Unicorn, with no hooks, on a core's memories. JSON in, JSON out."""

import json
import sys
import time

from unicorn import UC_ARCH_ARM, UC_MODE_ARM, UC_PROT_EXEC, UC_PROT_READ, UC_PROT_WRITE, Uc, arm_const

DTCM = 0x400000
job = json.load(sys.stdin)
itcm, dtcm = bytes.fromhex(job["itcm"]), bytes.fromhex(job["dtcm"])
cpu = Uc(UC_ARCH_ARM, UC_MODE_ARM)
cpu.ctl_set_cpu_model(arm_const.UC_CPU_ARM_926)
cpu.mem_map(0, len(itcm), UC_PROT_READ | UC_PROT_EXEC)
cpu.mem_map(DTCM, len(dtcm), UC_PROT_READ | UC_PROT_WRITE)
cpu.mem_write(0, itcm)
cpu.mem_write(DTCM, dtcm)
for index, value in enumerate(job["registers"]):
    cpu.reg_write(getattr(arm_const, f"UC_ARM_REG_R{index}"), value)
started = time.perf_counter()
cpu.emu_start(job["start"], job["end"])
seconds = time.perf_counter() - started
json.dump({"seconds": seconds, "dtcm": cpu.mem_read(DTCM, len(dtcm)).hex()}, sys.stdout)
