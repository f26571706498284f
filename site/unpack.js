// Python's files come as gzipped tar archives, which the browser inflates natively.

/**
 * @param {ArrayBuffer} archive
 * @returns {Promise<[string, Uint8Array][]>} each file's path and content
 */
export async function unpack(archive) {
  const inflated = new Response(archive).body?.pipeThrough(new DecompressionStream("gzip"));
  const tar = new Uint8Array(await new Response(inflated).arrayBuffer());
  const decoder = new TextDecoder();
  /** @type {[string, Uint8Array][]} */
  const files = [];
  for (let at = 0; tar[at]; ) {
    const field = (/** @type {number} */ start, /** @type {number} */ length) =>
      decoder.decode(tar.subarray(at + start, at + start + length)).split("\0")[0];
    const size = Number.parseInt(field(124, 12), 8);
    files.push([`/${field(345, 155)}/${field(0, 100)}`, tar.subarray(at + 512, at + 512 + size)]);
    at += 512 + Math.ceil(size / 512) * 512;
  }
  return files;
}

/**
 * Pyodide's `fsInit` hook that installs the archives.
 * @param {ArrayBuffer[]} archives
 */
export function installer(archives) {
  const unpacking = Promise.all(archives.map(unpack));
  return async (/** @type {any} */ fileSystem) => {
    for (const [path, content] of (await unpacking).flat()) {
      fileSystem.mkdirTree(path.slice(0, path.lastIndexOf("/")));
      fileSystem.writeFile(path, content, { canOwn: true });
    }
  };
}
