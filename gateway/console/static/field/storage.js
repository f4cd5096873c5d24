// What the phone keeps. IndexedDB needs no HTTPS, and its transactions hold across tabs.

const FORMAT = 1;

const opened = new Promise((resolve, reject) => {
  const opening = indexedDB.open("sahay-field", FORMAT);
  opening.onupgradeneeded = () => {
    opening.result.createObjectStore("outbox", { keyPath: "number", autoIncrement: true });
    opening.result.createObjectStore("kept");
  };
  opening.onsuccess = () => resolve(opening.result);
  opening.onerror = () => reject(opening.error);
});

// Settles once all that `work` did is on disk, or none of it is.
async function transact(name, mode, work) {
  const transaction = (await opened).transaction(name, mode, { durability: "strict" });
  const asked = work(transaction.objectStore(name));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(asked?.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

export const read = (name, work) => transact(name, "readonly", work);
export const write = (name, work) => transact(name, "readwrite", work);

// A copy of what the gateway has can be fetched again, so failing to keep one is no error.
export const recall = (key) => read("kept", (store) => store.get(key)).catch(() => undefined);
export const keep = (key, value) => write("kept", (store) => store.put(value, key)).catch(console.warn);
