export { pageHtml } from "./html.ts";
