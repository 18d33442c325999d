export function openApp(_out: string | undefined): void {
  throw new Error("The page is not built yet.");
}
