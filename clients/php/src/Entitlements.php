<?php

declare(strict_types=1);

namespace Keydesk\Client;

/** What a tier allows. Give one as `fallback` to say what the product allows without a working license. */
final class Entitlements
{
    public const UNLIMITED = -1;

    private string $tier;
    /** @var array<string, bool> */
    private array $features;
    /** @var array<string, int> */
    private array $limits;
    /** @var list<string> */
    private array $products;

    /**
     * @param array<string, bool> $features
     * @param array<string, int> $limits
     * @param list<string> $products
     */
    public function __construct(string $tier = '', array $features = [], array $limits = [], array $products = [])
    {
        $this->tier = $tier;
        $this->features = $features;
        $this->limits = $limits;
        $this->products = $products;
    }

    /**
     * The fallback answers for whatever a license does not mention, so an old key never hides a new free feature.
     *
     * @internal
     */
    public function over(self $fallback): self
    {
        return new self(
            $this->tier,
            $this->features + $fallback->features,
            $this->limits + $fallback->limits,
            array_merge($this->products, $fallback->products)
        );
    }

    public function tier(): string
    {
        return $this->tier;
    }

    public function has(string $feature): bool
    {
        return ($this->features[$feature] ?? false) === true;
    }

    public function hasProduct(string $code): bool
    {
        return in_array($code, $this->products, true);
    }

    public function limit(string $name): ?int
    {
        return $this->limits[$name] ?? null;
    }
}
