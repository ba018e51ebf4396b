/** Resolves to whether the text reached the clipboard. */
export async function copyText(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // WebKitGTK withholds or refuses the async clipboard on some origins.
    return copyByCommand(text);
  }
}

/** Fills the clipboard from the copy event, so focus never has to leave a dialog for a hidden field. */
function copyByCommand(text: string): boolean {
  let copied = false;
  const fill = (event: ClipboardEvent) => {
    event.preventDefault();
    event.clipboardData?.setData("text/plain", text);
    copied = event.clipboardData !== null;
  };
  document.addEventListener("copy", fill);
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- the only way left without the async clipboard
  document.execCommand("copy");
  document.removeEventListener("copy", fill);
  return copied;
}
