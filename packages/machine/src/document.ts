import type { Chip, Machine } from "./types.ts";

export type BootDocument = ReturnType<typeof bootDocument>;

/** What `vspin boot --json` prints. */
export function bootDocument(machine: Machine) {
  const { chips, dead, power } = machine;
  const total = (count: (chip: Chip) => number) => chips.reduce((sum, chip) => sum + count(chip), 0);
  return {
    name: machine.name,
    width: machine.width,
    height: machine.height,
    boards: machine.boards,
    chips: chips.length,
    cores: total((chip) => chip.cores),
    application_cores: total((chip) => chip.applicationCores.length),
    links: total((chip) => chip.links.filter((next) => next >= 0).length) / 2,
    idle_watts: power && machine.boards * power.boardWatts,
    arithmetic: machine.arithmetic,
    clock_mhz: machine.clockMhz,
    dtcm_bytes: machine.dtcmBytes,
    longest_route_hops: chips.reduce((most, chip) => Math.max(most, chip.homeHops), 0),
    unknown: machine.unknown,
    dead: { chips: dead.chips, cut_off: dead.cutOff, cores: dead.cores, links: dead.links },
    chip_details: chips.map((chip) => ({
      x: chip.x,
      y: chip.y,
      ethernet: { x: chips[chip.ethernet].x, y: chips[chip.ethernet].y },
      route_to_ethernet: { link: chip.homeLink < 0 ? null : chip.homeLink, hops: chip.homeHops },
      monitor: chip.monitor < 0 ? null : chip.monitor,
      cores: chip.cores,
      application_cores: chip.applicationCores.length,
      links: chip.links.flatMap((next, link) => (next < 0 ? [] : [link])),
      sdram_bytes: chip.sdramBytes,
      routing_entries: chip.routingEntries,
    })),
  };
}
