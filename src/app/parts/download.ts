export function download(name: string, parts: Iterable<string | Uint8Array>, type: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([...parts] as BlobPart[], { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function downloadJson(name: string, value: object): void {
  download(name, [JSON.stringify(value, null, 2), "\n"], "application/json");
}

/** "Loss against budget" becomes "loss-against-budget". */
export function fileStem(title: string): string {
  return (title.toLowerCase().match(/[\p{L}\d]+/gu) ?? ["areawise"]).join("-").slice(0, 60);
}
