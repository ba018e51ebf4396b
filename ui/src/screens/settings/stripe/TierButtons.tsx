import { useQuery } from "@tanstack/react-query";
import { ChevronDown } from "lucide-react";
import { queries, type FullTier, type UnmatchedSale } from "@/api";
import { Button } from "@/components/Button";
import { Menu } from "@/components/Menu";
import { describeOffer } from "@/screens/license/tier/TierField";

const MOST_BUTTONS = 3;

/** The tiers whose price was paid get a button each, as do those of a small catalog. A menu holds the rest. */
export function TierButtons({ sale, onChoose }: { sale: UnmatchedSale; onChoose: (tier: FullTier) => void }) {
  const tiers = useQuery(queries.catalog).data?.tiers.filter(({ archived }) => !archived) ?? [];
  const fits = ({ price, currency }: FullTier) => price === sale.amount && currency === sale.currency?.toUpperCase();
  const likely = tiers.length <= MOST_BUTTONS ? tiers : tiers.filter(fits).slice(0, MOST_BUTTONS);
  const others = tiers.filter((tier) => !likely.includes(tier));
  return (
    <>
      {likely.map((tier) => (
        <Button
          key={tier.key}
          size="sm"
          variant={fits(tier) ? "primary" : "secondary"}
          title={describeOffer(tier)}
          onClick={() => onChoose(tier)}
        >
          <span className="max-w-48 truncate">Give it {tier.name}</span>
        </Button>
      ))}
      {others.length > 0 && (
        <Menu
          align="start"
          trigger={
            <Button size="sm">
              {likely.length > 0 ? "Another tier" : "Give it a tier"}
              <ChevronDown aria-hidden />
            </Button>
          }
          items={others.map((tier) => ({ label: describeOffer(tier), onSelect: () => onChoose(tier) }))}
        />
      )}
    </>
  );
}
