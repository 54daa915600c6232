/** The part of the script that is for answers which are no page. They are never run: they are shown as an image or as text, or saved. */
export const FILES_SCRIPT = String.raw`
const bytesOf = (text) => Uint8Array.from(text, (it) => it.charCodeAt(0));

function decoded(bytes, charset) {
  try {
    return new TextDecoder(charset ?? 'utf-8', { fatal: !charset }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

// RFC 6266. Many servers put percent escapes or raw UTF-8 into the plain name too.
function fileName({ headers, url }) {
  const disposition = headers.get('content-disposition') ?? '';
  const [, charset, escaped] = /;\s*filename\*\s*=\s*"?([\w-]+)'[\w-]*'([^;"\s]*)/i.exec(disposition) ?? [];
  const [, quoted, bare] = /(?:^|;)\s*filename\s*=\s*(?:"((?:\\.|[^"\\])*)"|([^;]*))/i.exec(disposition) ?? [];
  const name = escaped || quoted?.replace(/\\(.)/g, '$1') || bare?.trim() || new URL(url).pathname.split('/').pop();
  return decoded(bytesOf(name.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)))), charset);
}

function saveLink(blob, name) {
  const href = URL.createObjectURL(new Blob([blob], { type: 'application/octet-stream' }));
  return Object.assign(document.createElement('a'), { href, download: name, textContent: 'Save ' + name });
}

// The request is not repeated by a reload, so the link stays in case the browser holds the download back.
async function saveAnswer(form, response) {
  const link = saveLink(await response.blob(), fileName(response));
  for (const earlier of all('a[download]', form)) earlier.remove();
  Element.prototype.append.call(form, link);
  link.click();
}

async function showOther(response) {
  const blob = await response.blob();
  const name = fileName(response);
  const type = response.headers.get('content-type') ?? '';
  const isInline = !/^attachment/i.test(response.headers.get('content-disposition') ?? '');
  if (isInline && /^text\/|[/+]json\b|(?<!svg)[/+]xml\b/.test(blob.type))
    return showInstead('pre', { textContent: decoded(await blob.arrayBuffer(), /charset="?([\w-]+)/i.exec(type)?.[1]) });
  if (!isInline || !blob.type.startsWith('image/')) {
    const { href, download, textContent } = saveLink(blob, name);
    return showInstead('a', { href, download, textContent });
  }
  const reader = new FileReader();
  reader.onload = () => showInstead('img', { src: reader.result, alt: name });
  reader.readAsDataURL(blob);
}
`;
