// Which panel is open. Any part may ask for another, and tabs.js then shows it.
import { Cell } from "./live.js";

// { id, argument }
export const openTab = new Cell();
export const openPanel = (id, argument) => openTab.set({ id, argument });
