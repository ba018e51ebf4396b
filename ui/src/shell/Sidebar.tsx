import { useQuery } from "@tanstack/react-query";
import { Link } from "@tanstack/react-router";
import { Search } from "lucide-react";
import { useId } from "react";
import { queries } from "@/api";
import { Kbd } from "@/components/Kbd";
import { Truncate } from "@/components/Truncate";
import { formatCount } from "@/lib/words";
import { PLACE_GROUPS, type Place } from "./places";
import { SyncIndicator } from "./SyncIndicator";
import { useWorkspace } from "./workspace";

export function Sidebar({ onFind }: { onFind: () => void }) {
  const { issuer, actor } = useWorkspace();
  const counts = {
    review: useQuery(queries.syncStatus).data?.review,
    signing: useQuery(queries.signingQueue).data?.count,
  };
  return (
    <aside aria-label="Workspace" className="flex w-46 shrink-0 flex-col border-r bg-canvas">
      <div className="flex h-13 shrink-0 items-center gap-2 px-3">
        <span
          aria-hidden
          className="grid size-7 shrink-0 place-items-center rounded-md bg-accent font-semibold text-white"
        >
          {/[\p{L}\p{N}]/u.exec(issuer)?.[0].toUpperCase() ?? "K"}
        </span>
        <div className="min-w-0">
          <Truncate className="leading-4 font-semibold">{issuer || "Keydesk"}</Truncate>
          <Truncate className="text-xs text-muted">
            {actor.name === actor.role ? actor.role : `${actor.name} · ${actor.role}`}
          </Truncate>
        </div>
      </div>
      <button
        type="button"
        onClick={onFind}
        className="mx-2 flex h-8 shrink-0 items-center gap-2 rounded-md border bg-surface pr-1.5 pl-2 text-muted shadow-control hover:text-fg"
      >
        <Search aria-hidden />
        <span className="flex-1 text-left">Find</span>
        <Kbd keys="mod+k" />
      </button>
      <nav aria-label="Screens" className="flex min-h-0 flex-1 flex-col gap-3 overflow-y-auto px-2 py-3">
        {PLACE_GROUPS.map((places, group) => (
          <div key={group} className="flex flex-col gap-px">
            {places.map((place) => (
              <PlaceLink key={place.to} place={place} count={place.count && counts[place.count]} />
            ))}
          </div>
        ))}
      </nav>
      <SyncIndicator />
    </aside>
  );
}

function PlaceLink({ place, count = 0 }: { place: Place; count?: number }) {
  const countId = useId();
  return (
    <Link
      to={place.to}
      aria-describedby={count > 0 ? countId : undefined}
      activeOptions={{ exact: place.to === "/", includeSearch: false }}
      className="flex h-7.5 items-center gap-2 rounded-md px-2 font-medium text-muted hover:bg-hover hover:text-fg aria-[current=page]:bg-hover aria-[current=page]:text-fg"
    >
      <place.icon aria-hidden />
      <span className="flex-1 truncate">{place.label}</span>
      {count > 0 && (
        <span
          id={countId}
          aria-hidden
          className="rounded-full bg-warning-soft px-1.5 text-xs/4.5 text-warning tabular-nums"
        >
          {formatCount(count)}
        </span>
      )}
    </Link>
  );
}
