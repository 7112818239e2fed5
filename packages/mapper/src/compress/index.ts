export { compressTable } from "./table.ts";
