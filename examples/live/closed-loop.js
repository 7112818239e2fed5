// Answers each spike of `sensor` with one from `reply`, and reports how long that takes.
// `node closed-loop.js` uses callbacks; `node closed-loop.js udp` goes through EIEIO packets, as a robot would.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { loadNetwork, simulateLive, spikeTrains } from "vspin";

const network = await loadNetwork(fileURLToPath(new URL("reflex.yaml", import.meta.url)));

function throughCallbacks() {
  return simulateLive(network, {
    onSpikes: { sensor: ({ neurons }, control) => control.inject("reply", neurons) },
  });
}

async function throughUdp() {
  const robot = createSocket("udp4").bind(0, "127.0.0.1");
  await once(robot, "listening");
  let replyPort = 0;
  robot.on("message", (packet) => {
    // In: a count, a format byte, the tick, then 32-bit keys whose low halves are neurons. Out: a count, 0, neurons.
    const neurons = Array.from({ length: packet[0] }, (_, i) => packet.readUInt16LE(6 + 4 * i));
    robot.send(new Uint8Array(Uint16Array.of(neurons.length, ...neurons).buffer), replyPort, "127.0.0.1");
  });
  const run = await simulateLive(network, {
    outputs: [{ population: "sensor", port: robot.address().port }],
    inputs: [{ population: "reply", port: 0 }],
    onStart(control) {
      replyPort = control.portOf("reply");
    },
  });
  robot.close();
  return run;
}

const run = await (process.argv[2] === "udp" ? throughUdp() : throughCallbacks());
const [asked, answered] = ["sensor", "reply"].map((label) => spikeTrains(run, label).timesMs);
const latencies = answered
  .flatMap((times, neuron) => Array.from(times, (ms, i) => ms - asked[neuron][i]))
  .sort((a, b) => a - b);
const [median, p95, worst] = [0.5, 0.95, 1].map(
  (share) => latencies[Math.ceil(share * latencies.length) - 1],
);
const spikes = asked.reduce((sum, times) => sum + times.length, 0);
console.log(`${latencies.length} of ${spikes} spikes answered`);
console.log(`Latency in ms of model time: median ${median}, 95th percentile ${p95}, worst ${worst}`);
