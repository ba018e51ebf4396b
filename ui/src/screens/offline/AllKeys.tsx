import { useQuery } from "@tanstack/react-query";
import { FileKey, Search } from "lucide-react";
import { useDeferredValue, useState } from "react";
import { EmptyState } from "@/components/EmptyState";
import { Input } from "@/components/Input";
import { Loaded } from "@/components/Loaded";
import { Select } from "@/components/Select";
import { STANDINGS } from "./StandingBadge";
import { useOfflineKeyActions } from "./OfflineKeyActions";
import { matchesSearch, offlineKeys } from "./offlineKeys";
import { OfflineKeyTable } from "./OfflineKeyTable";

export function AllKeys() {
  const all = useQuery(offlineKeys(null));
  const { menu, dialog } = useOfflineKeyActions();
  const [typed, setTyped] = useState("");
  const [standing, setStanding] = useState("");
  const search = useDeferredValue(typed);

  return (
    <>
      <Loaded query={all}>
        {(tokens) =>
          tokens.length === 0 ? (
            <EmptyState icon={FileKey} title="No offline key has been signed">
              An offline key lets a product check its license without reaching your server. Every one that is signed is
              recorded here.
            </EmptyState>
          ) : (
            <>
              <div className="flex gap-2">
                <Input
                  icon={Search}
                  aria-label="Search offline keys"
                  placeholder="Customer, deployment, tier or id"
                  className="flex-1"
                  value={typed}
                  onChange={(event) => setTyped(event.target.value)}
                />
                <Select
                  aria-label="Standing"
                  className="w-40"
                  value={standing}
                  onChange={(event) => setStanding(event.target.value)}
                >
                  <option value="">Any standing</option>
                  {Object.entries(STANDINGS).map(([value, { label }]) => (
                    <option key={value} value={value}>
                      {label}
                    </option>
                  ))}
                </Select>
              </div>
              <OfflineKeyTable
                key={`${standing} ${search}`}
                label="Offline keys"
                tokens={tokens.filter(
                  (token) => (!standing || token.freshness.type === standing) && matchesSearch(token, search),
                )}
                actions={{ cell: menu }}
                empty="No offline key matches. Try fewer words, or any standing."
              />
            </>
          )
        }
      </Loaded>
      {dialog}
    </>
  );
}
