<?php

declare(strict_types=1);

namespace Keydesk\Client\Internal;

use Keydesk\Client\Entitlements;

/**
 * The questions that a product asks, the same for a license online and an offline key.
 *
 * @internal
 */
trait Gates
{
    private Entitlements $inForce;

    /** The tier in force, which is the fallback's without a working license. */
    public function tier(): string
    {
        return $this->inForce->tier();
    }

    public function has(string $feature): bool
    {
        return $this->inForce->has($feature);
    }

    public function hasProduct(string $code): bool
    {
        return $this->inForce->hasProduct($code);
    }

    /** -1 is unlimited; null is a limit that neither the license nor the fallback sets. */
    public function limit(string $name): ?int
    {
        return $this->inForce->limit($name);
    }

    /** Whether `$count` in total is allowed. An unset limit allows nothing, so a misspelt name unlocks nothing. */
    public function withinLimit(string $name, int $count): bool
    {
        $limit = $this->limit($name);

        return $limit !== null && ($limit === Entitlements::UNLIMITED || $count <= $limit);
    }
}
