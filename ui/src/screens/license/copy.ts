import { copyText } from "@/lib/clipboard";
import { toast } from "@/lib/toast";

/** For a copy that has no button left on screen to show that it worked. */
export async function copyAndSay(text: string, name: string): Promise<boolean> {
  const copied = await copyText(text);
  if (copied) toast.success(`Copied the ${name}`);
  else toast.error(`The clipboard is not available. Select the ${name} and copy it instead.`);
  return copied;
}
