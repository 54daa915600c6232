const MAX_BYTES = 2 ** 20;
const MAX_WAIT = 500;

/**
 * Gets rid of a body that is not wanted, by reading it unless it is long or slow. After a cancelled
 * body Node's `fetch` opens a connection and sends nothing on it, which a closing server waits for.
 */
export async function discard({ body }: Response): Promise<void> {
  if (!body) return;
  const reader = (body as ReadableStream<Uint8Array>).getReader();
  const cancel = (): Promise<void> => reader.cancel().catch(() => {});
  const timer = setTimeout(() => void cancel(), MAX_WAIT);
  try {
    for (let size = 0; size <= MAX_BYTES;) {
      const { done, value } = await reader.read();
      if (done) return;
      size += value.length;
    }
    await cancel();
  } catch {
    // The status and headers stand, however the body ends.
  } finally {
    clearTimeout(timer);
  }
}
