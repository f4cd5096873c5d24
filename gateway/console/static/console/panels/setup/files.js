// The files that a person chose or dropped. Only a folder's own files count, as with `sahay load`.

// The gateway decides what it can read. A folder's photos and reports would only fill the upload.
const NEVER_READ = /\.(jpe?g|png|heic|tiff?|mp4|mov|pdf|docx?|pptx?|html)$/i;

// The bytes are copied now, because a browser refuses to send a file that was saved again since.
export function snapshot(files) {
  const belongs = (path) => path.split("/").length <= 2 && !NEVER_READ.test(path);
  const wanted = files.filter((file) => !/^(\.|~\$)/.test(file.name) && belongs(file.webkitRelativePath));
  return Promise.all(wanted.map(async (file) => new File([await file.arrayBuffer()], file.name)));
}

export async function droppedFiles(transfer) {
  const plain = [...transfer.files];
  const entries = [...transfer.items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
  if (!entries.some((entry) => entry.isDirectory)) return plain;
  const inside = await Promise.all(entries.map((entry) => (entry.isDirectory ? childrenOf(entry) : entry)));
  const files = inside.flat().filter((entry) => entry.isFile && !NEVER_READ.test(entry.name));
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
