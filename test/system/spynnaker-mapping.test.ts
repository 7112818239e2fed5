import { expect, it } from "vitest";
import { coreLines, mapWithSpynnaker, mapWithVspin } from "../spynnaker/compare.ts";
import { COMPARED_NETWORKS } from "../spynnaker/networks.ts";

// The first test may have to install the toolchain.
const WITH_INSTALLATION = { timeout: 600_000 };

it.each(["synfire loop", "assortment"])("maps the %s as sPyNNaker does", WITH_INSTALLATION, async (name) => {
  const file = await COMPARED_NETWORKS[name]();
  const [ours, theirs] = [mapWithVspin(file), mapWithSpynnaker(file)];
  if ("refused" in theirs) throw new Error(theirs.refused);
  expect(coreLines(ours, true)).toEqual(coreLines(theirs, true));
  expect(ours.ringShifts).toEqual(theirs.ringShifts);
  // Mended, they are what its formula gives when told the rates. It underestimates the fan-in of this connector too.
  const mended = mapWithVspin(file, false, "mend");
  const underestimated = file.projections?.filter(
    ({ connector }) => connector.type === "FixedNumberPostConnector",
  );
  for (const [label, shifts] of Object.entries(theirs.ringShiftsWithRates)) {
    if (underestimated?.some(({ post }) => post === label))
      expect(mended.ringShifts[label][0]).toBeGreaterThanOrEqual(shifts[0]);
    else expect(mended.ringShifts[label], label).toEqual(shifts);
  }
});

it("adds synapse cores, and deals the senders to them, as sPyNNaker does", WITH_INSTALLATION, async () => {
  const file = await COMPARED_NETWORKS["split network"]();
  const [ours, theirs] = [mapWithVspin(file, true), mapWithSpynnaker(file, ["--with-senders"])];
  if ("refused" in theirs) throw new Error(theirs.refused);
  expect(ours.cores.filter(({ isSynapse }) => isSynapse).length).toBeGreaterThan(20);
  expect(coreLines(ours, true)).toEqual(coreLines(theirs, true));
});

it("warns of the ring sizes for which sPyNNaker refuses the basal ganglia", WITH_INSTALLATION, async () => {
  const file = await COMPARED_NETWORKS["basal ganglia"]();
  expect(mapWithSpynnaker(file)).toEqual({ refused: expect.stringContaining("delay per stage") });
  expect(mapWithVspin(file).warnings.map(({ code }) => code)).toContain("ring_sizes_differ");
});
