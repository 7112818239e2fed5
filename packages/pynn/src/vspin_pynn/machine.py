"""The booted machine, under the names that SpiNNMachine gives its parts."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from .link import Message

XY = tuple[int, int]
_MONITOR = 0


class Link(NamedTuple):
    source_x: int
    source_y: int
    source_link_id: int
    destination_x: int
    destination_y: int


@dataclass(frozen=True)
class Router:
    n_available_multicast_entries: int
    _links: dict[int, Link]

    @property
    def links(self) -> Iterator[Link]:
        return iter(self._links.values())

    def is_link(self, source_link_id: int) -> bool:
        return source_link_id in self._links

    def get_link(self, source_link_id: int) -> Link | None:
        return self._links.get(source_link_id)

    def __iter__(self) -> Iterator[tuple[int, Link]]:
        return iter(self._links.items())

    def __len__(self) -> int:
        return len(self._links)


class Chip(tuple[int, int]):
    """Equal to its coordinates. Cores go by their virtual numbers, in which the monitor is 0."""

    def __new__(cls, entry: Message, _all: list[Message]) -> Chip:
        return super().__new__(cls, (entry["x"], entry["y"]))

    def __init__(self, entry: Message, chips: list[Message]) -> None:
        self.x, self.y = self
        self.n_processors: int = entry["cores"]
        self.sdram: int = entry["sdram_bytes"]
        self.scamp_processors_ids = (_MONITOR,)
        self.placable_processors_ids = tuple(range(1, self.n_processors))
        self.n_scamp_processors, self.n_placable_processors = 1, self.n_processors - 1
        ethernet = chips[entry["ethernet"]]
        self.nearest_ethernet_x, self.nearest_ethernet_y = ethernet["x"], ethernet["y"]
        self.ip_address = "127.0.0.1" if ethernet is entry else None
        ends = {link: chips[far] for link, far in enumerate(entry["links"]) if far >= 0}
        links = {link: Link(self.x, self.y, link, far["x"], far["y"]) for link, far in ends.items()}
        self.router = Router(entry["routing_entries"], links)

    @property
    def all_processor_ids(self) -> Iterator[int]:
        return iter(range(self.n_processors))

    def is_processor_with_id(self, processor_id: int) -> bool:
        return 0 <= processor_id < self.n_processors

    def __repr__(self) -> str:
        address = f"ip_address={self.ip_address} " if self.ip_address else ""
        return f"[Chip: x={self.x}, y={self.y}, {address}n_cores={self.n_processors}]"


class Machine:
    def __init__(self, reply: Message) -> None:
        self.width: int = reply["width"]
        self.height: int = reply["height"]
        self.n_boards: int = reply["boards"]
        chips = [Chip(entry, reply["chips"]) for entry in reply["chips"]]
        self._chips: dict[XY, Chip] = {(chip.x, chip.y): chip for chip in chips}
        self.n_chips = len(chips)
        self.total_cores = sum(chip.n_processors for chip in chips)
        self.total_available_user_cores = sum(chip.n_placable_processors for chip in chips)
        self.chip_coordinates = list(self._chips)
        self.ethernet_connected_chips = [chip for chip in chips if chip.ip_address]
        self.boot_chip = self.ethernet_connected_chips[0]
        self.min_n_router_enteries = min(chip.router.n_available_multicast_entries for chip in chips)

    @property
    def chips(self) -> Iterator[Chip]:
        return iter(self._chips.values())

    def get_chip_at(self, x: int, y: int) -> Chip | None:
        return self._chips.get((x, y))

    def is_chip_at(self, x: int, y: int) -> bool:
        return (x, y) in self._chips

    def is_link_at(self, x: int, y: int, link: int) -> bool:
        return self.is_chip_at(x, y) and self[x, y].router.is_link(link)

    def get_chips_by_ethernet(self, ethernet_x: int, ethernet_y: int) -> Iterator[Chip]:
        wanted = (ethernet_x, ethernet_y)
        return (chip for chip in self.chips if (chip.nearest_ethernet_x, chip.nearest_ethernet_y) == wanted)

    def get_cores_count(self) -> int:
        return self.total_cores

    def get_links_count(self) -> float:
        return sum(len(chip.router) for chip in self.chips) / 2

    def __getitem__(self, xy: XY) -> Chip:
        return self._chips[xy]

    def __contains__(self, xy: XY) -> bool:
        return xy in self._chips

    def __iter__(self) -> Iterator[tuple[XY, Chip]]:
        return iter(self._chips.items())

    def __len__(self) -> int:
        return self.n_chips

    def __repr__(self) -> str:
        return f"[Machine: width={self.width}, height={self.height}, n_chips={self.n_chips}]"
