// The files that a person chose or dropped. Only a folder's own files count, as with `sahay load`.

// The bytes are copied now, because a browser refuses to send a file that was saved again since.
export function snapshot(files) {
  const wanted = files.filter((file) => !/^(\.|~\$)/.test(file.name) && file.webkitRelativePath.split("/").length <= 2);
  return Promise.all(wanted.map(async (file) => new File([await file.arrayBuffer()], file.name)));
}

export async function droppedFiles(transfer) {
  const plain = [...transfer.files];
  const entries = [...transfer.items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
  if (!entries.some((entry) => entry.isDirectory)) return plain;
  const inside = await Promise.all(entries.map((entry) => (entry.isDirectory ? childrenOf(entry) : entry)));
  const files = inside.flat().filter((entry) => entry.isFile);
  return Promise.all(files.map((entry) => new Promise((resolve, reject) => entry.file(resolve, reject))));
}

async function childrenOf(folder) {
  const reader = folder.createReader();
  const children = [];
  for (;;) {
    const some = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!some.length) return children;
    children.push(...some);
  }
}
