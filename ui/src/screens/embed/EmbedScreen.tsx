import { useQuery } from "@tanstack/react-query";
import { api } from "@/api";
import { Loaded } from "@/components/Loaded";
import { PageHeader } from "@/components/PageHeader";
import { ScreenBody } from "@/components/ScreenBody";
import { Clients } from "./Clients";
import { PublicFacts } from "./PublicFacts";

export function EmbedScreen() {
  const query = useQuery({ queryKey: ["embedding"], queryFn: api.embedding });
  return (
    <>
      <PageHeader title="Embed" />
      <ScreenBody className="max-w-4xl gap-6">
        <Loaded query={query} lines={8}>
          {(embedding) => (
            <>
              <PublicFacts {...embedding} />
              <Clients {...embedding} />
            </>
          )}
        </Loaded>
      </ScreenBody>
    </>
  );
}
