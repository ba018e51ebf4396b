import { keepPreviousData, skipToken, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { api, type ActivationView, type LicenseId, type Site } from "@/api";
import { siteOf } from "../sites";

function toSite({ domain, fingerprint }: ActivationView): Site {
  return domain === null ? { fingerprint: fingerprint ?? "" } : { domain };
}

function usePreview(id: LicenseId, tier: string, freed: Site[]) {
  return useQuery({
    queryKey: ["tier-preview", id, tier, freed],
    queryFn: tier ? () => api.previewTierChange(id, tier, freed) : skipToken,
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
}

/** A tier change's preview. Where seats run short, the oldest sites keep theirs until someone chooses others. */
export function useTierPreview(id: LicenseId, tier: string, activations: readonly ActivationView[]) {
  const [choice, setChoice] = useState<{ tier: string; freed: string[] }>();
  const unchosen = usePreview(id, tier, []);
  const losing = (tier && unchosen.data?.shift.losing_seat) || [];
  const isLosing = (site: ActivationView) => losing.includes(siteOf(site));

  const loser = activations.find(isLosing);
  const sites = activations.filter(
    ({ domain, seat }) => loser && seat !== "development" && (domain === null) === (loser.domain === null),
  );
  const surplus = sites.filter((site) => isLosing(site) || site.seat === "over_limit");
  const freed = choice?.tier === tier ? sites.filter((site) => choice.freed.includes(siteOf(site))) : surplus;
  const preview = usePreview(id, tier, freed.map(toSite));

  return {
    change: tier ? preview.data : undefined,
    error: preview.error,
    /** What is shown is still that of an earlier choice. */
    behind: unchosen.isPlaceholderData || preview.isPlaceholderData,
    /** Those that want a seat, where there are too few; and how many there are. */
    sites,
    seats: sites.length - surplus.length,
    freed,
    setFreed: (chosen: string[]) => setChoice({ tier, freed: chosen }),
  };
}
