import { randomInt } from "node:crypto";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";

/** A board's and a BMP's commands, and the boot port. */
const UDP_PORTS = [17893, 54321];

/** Stand-ins on loopback for a user's board, BMP and allocation servers, which only note that they were contacted. */
export async function startDecoys() {
  const address = `127.251.${randomInt(256)}.${randomInt(1, 255)}`;
  const contacts: string[] = [];
  const sockets = UDP_PORTS.map((port) =>
    createSocket("udp4")
      .on("message", () => contacts.push(`udp ${port}`))
      .bind(port, address),
  );
  const server = createServer((socket) => {
    contacts.push("tcp");
    socket.destroy();
  }).listen(0, address);
  await Promise.all([...sockets, server].map((each) => once(each, "listening")));
  return {
    address,
    port: (server.address() as AddressInfo).port,
    contacts,
    close() {
      for (const each of [...sockets, server]) each.close();
    },
  };
}
