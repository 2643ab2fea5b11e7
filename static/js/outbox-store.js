// The changes that wait, in the order in which they were made. Each user has a database of their own.

let opening;

function open() {
  opening ??= new Promise((resolve, reject) => {
    const request = indexedDB.open(`outbox-${document.getElementById("outbox").dataset.user}`, 1);
    request.onupgradeneeded = () => request.result.createObjectStore("changes", { keyPath: "id", autoIncrement: true });
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
  return opening;
}

// Resolves when the transaction is on disk, not when its request succeeds.
async function transact(mode, work) {
  try {
    const transaction = (await open()).transaction("changes", mode, { durability: "strict" });
    const request = work(transaction.objectStore("changes"));
    return await new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    });
  } catch (error) {
    opening = undefined; // Safari closes the database of a page that has slept.
    throw error;
  }
}

export const all = () => transact("readonly", (changes) => changes.getAll());
export const add = (change) => transact("readwrite", (changes) => changes.add(change));
export const remove = (id) => transact("readwrite", (changes) => changes.delete(id));
export const clear = () => transact("readwrite", (changes) => changes.clear());

// A change that another tab has removed stays removed.
export function amend(id, values) {
  return transact("readwrite", (changes) => {
    const request = changes.get(id);
    request.onsuccess = () => request.result && changes.put({ ...request.result, ...values });
    return request;
  });
}
