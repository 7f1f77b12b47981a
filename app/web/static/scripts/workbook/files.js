// The file that a draft was read from. A small one outlives a reload, so its lines can still be matched.

import { keep, recall } from "../core/state.js";

const MOST_KEPT_BYTES = 1_500_000; // a tab may keep about five million characters, and the drafts come first
const NAME = "pppval-file";
const files = new Map();

// Resolves to its id. The bytes are copied, since a browser will not read a file that has been saved again.
export async function holdFile(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const id = `${Date.now()}-${files.size}`;
  files.set(id, new File([bytes], file.name));
  if (bytes.length <= MOST_KEPT_BYTES) {
    keep(NAME, { id, name: file.name, content: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")) });
  }
  return id;
}

export function heldFile(id) {
  if (!files.has(id)) {
    const kept = recall(NAME);
    files.set(
      id,
      kept?.id === id
        ? new File([Uint8Array.from(atob(kept.content), (letter) => letter.charCodeAt(0))], kept.name)
        : null,
    );
  }
  return files.get(id);
}
