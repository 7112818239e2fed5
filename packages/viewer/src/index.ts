export { pageHtml } from "./html.ts";
export { livePage } from "./live/page.ts";
