"""Runs programs on Unicorn's ARM926, which has the ARM968's instruction set. JSON in, JSON out."""

import json
import sys

from unicorn import UC_ARCH_ARM, UC_MODE_ARM, Uc, arm_const

REGISTERS = [getattr(arm_const, f"UC_ARM_REG_R{index}") for index in range(15)]
MEMORIES = [(0, 0x8000), (0x400000, 0x10000), (0x60000000, 0x1000)]


def results(program):
    cpu = Uc(UC_ARCH_ARM, UC_MODE_ARM)
    cpu.ctl_set_cpu_model(arm_const.UC_CPU_ARM_926)
    for address, size in MEMORIES:
        cpu.mem_map(address, size)
    cpu.mem_write(0, bytes.fromhex(program["code"]))
    for start in program["starts"]:
        data = bytes.fromhex(start["data"])
        cpu.mem_write(start["area"], data)
        cpu.reg_write(arm_const.UC_ARM_REG_CPSR, start["cpsr"])
        for register, value in zip(REGISTERS, start["registers"], strict=True):
            cpu.reg_write(register, value)
        cpu.emu_start(program["entry"], program["end"], count=100_000)
        yield {
            "registers": [cpu.reg_read(register) for register in REGISTERS],
            "cpsr": cpu.reg_read(arm_const.UC_ARM_REG_CPSR),
            "data": cpu.mem_read(start["area"], len(data)).hex(),
        }


json.dump([list(results(program)) for program in json.load(sys.stdin)], sys.stdout)
