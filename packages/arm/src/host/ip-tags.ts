import { type Answer, BUFFER_BYTES, type Command, DONE, Result, wordBytes } from "../monitor/sdp.ts";

export interface Peer {
  address: string;
  port: number;
}

/** Says where a core's messages go. A reverse tag also listens on a port, and answers whoever last wrote to it. */
export interface Tag {
  peer: Peer | undefined;
  /** Whether the SDP header is left off. */
  strips: boolean;
  reverse?: { port: number; toChip: number; to: number };
  count: number;
}

const [NEW, SET, GET, CLEAR, SIZES] = [0, 1, 2, 3, 4];
const [FIXED_TAGS, POOL_TAGS, TAG_BYTES] = [8, 8, 32];
const TAGS = FIXED_TAGS + POOL_TAGS;
/** The tags from `TAGS` on stand for those who sent a request. A board has too few of these, and drops requests. */
const SENDERS = 255 - TAGS;
const [STRIPS, REVERSE, USES_SENDER, VALID] = [0x100, 0x200, 0x400, 0x8000];

const isLoopback = (address: string): boolean => address.startsWith("127.");

/** The IP tags of one board. */
export class IpTags {
  private readonly tags: (Tag | undefined)[] = [];
  private readonly senders = new Map<string, number>();
  private timeOut = 9;

  get(tag: number): Tag | undefined {
    return this.tags[tag];
  }

  /** By tag. */
  get reversed(): [number, Required<Tag>["reverse"]][] {
    return this.tags.slice(0, TAGS).flatMap((tag, index) => (tag?.reverse ? [[index, tag.reverse]] : []));
  }

  clear(tag: number): void {
    this.tags[tag] = undefined;
  }

  /** The tag by which a reply finds its way back. That of the sender who has been quiet longest is used again. */
  forSender({ address, port }: Peer): number {
    const { senders } = this;
    const name = `${address}:${port}`;
    const [gone, tag] =
      senders.has(name) || senders.size < SENDERS ? [name, senders.get(name)] : [...senders][0];
    const given = tag ?? TAGS + senders.size;
    senders.delete(gone);
    senders.set(name, given);
    this.tags[given] = { peer: { address, port }, strips: false, count: 0 };
    return given;
  }

  obey({ args }: Command, sender: Peer): Answer {
    const [operation, tag] = [(args[0] >> 16) & 255, args[0] & 255];
    if (operation > SIZES || tag >= TAGS) return Result.badArgument;
    if (operation === NEW) {
      const free = [...Array(TAGS).keys()].find((index) => index >= FIXED_TAGS && !this.tags[index]);
      return free === undefined ? Result.noBuffer : this.set(free, args, sender);
    }
    if (operation === SET) return this.set(tag, args, sender);
    if (operation === GET)
      return args[1] * TAG_BYTES > BUFFER_BYTES ? Result.badArgument : this.list(tag, args[1]);
    if (operation === CLEAR) {
      this.clear(tag);
      return DONE;
    }
    const sizes = wordBytes((FIXED_TAGS << 24) | (POOL_TAGS << 16) | (TAG_BYTES << 8) | this.timeOut);
    if (args[1] < 16) this.timeOut = args[1];
    return sizes;
  }

  private set(index: number, [order, target, ip]: Command["args"], sender: Peer): Answer {
    const flags = (order >>> 20) & 0xf00;
    const tag: Tag = { peer: undefined, strips: (flags & STRIPS) !== 0, count: 0 };
    if (flags & REVERSE)
      tag.reverse = { port: target & 0xffff, toChip: target >>> 16, to: (order >> 8) & 255 };
    else {
      const address = ip === 0 ? sender.address : wordBytes(ip).join(".");
      if (address !== sender.address && !isLoopback(address)) return Result.rejected;
      tag.peer = { address, port: flags & USES_SENDER ? sender.port : target & 0xffff };
    }
    this.tags[index] = tag;
    return wordBytes(index);
  }

  private list(first: number, count: number): Uint8Array {
    const bytes = Buffer.alloc(count * TAG_BYTES);
    for (const [index, tag] of this.tags.slice(first, Math.min(TAGS, first + count)).entries()) {
      if (!tag) continue;
      const { peer, reverse, strips } = tag;
      const entry = bytes.subarray(index * TAG_BYTES);
      entry.set(peer?.address.split(".").map(Number) ?? []);
      entry.writeUInt16LE(peer?.port ?? 0, 10);
      entry.writeUInt16LE(VALID | (strips ? STRIPS : 0) | (reverse ? REVERSE : 0), 14);
      entry.writeUInt32LE(tag.count >>> 0, 16);
      entry.writeUInt16LE(reverse?.port ?? 0, 20);
      entry.writeUInt16LE(reverse?.toChip ?? 0, 22);
      entry[24] = reverse?.to ?? 0;
    }
    return bytes;
  }
}
