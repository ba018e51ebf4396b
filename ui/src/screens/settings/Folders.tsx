import { CopyButton } from "@/components/CopyButton";
import { DescriptionList } from "@/components/DescriptionList";

export function Folders({ home, logFolder }: { home: string; logFolder: string }) {
  const folder = (label: string, path: string) => ({
    label,
    value: (
      <span className="flex items-baseline justify-between gap-2">
        <code className="text-xs">{path}</code>
        <span className="-my-0.5 flex self-start">
          <CopyButton text={path} label={`Copy the ${label.toLowerCase()}'s path`} />
        </span>
      </span>
    ),
  });
  return <DescriptionList items={[folder("Workspace folder", home), folder("Log folder", logFolder)]} />;
}
