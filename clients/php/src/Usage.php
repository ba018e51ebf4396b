<?php

declare(strict_types=1);

namespace Keydesk\Client;

/** A meter after a use was counted. */
final class Usage
{
    public int $used;
    /** -1 is unlimited, here and in `$limit`. */
    public int $remaining;
    public int $limit;
    /** `minute`, `hour`, `day`, `month` or `total`. */
    public string $per;
    /** 80, 90 or 100, once that share of the quota is used. */
    public ?int $warning;

    /**
     * @internal
     * @param array<string, mixed> $reply
     */
    public function __construct(array $reply)
    {
        $this->used = $reply['used'];
        $this->remaining = $reply['remaining'];
        $this->limit = $reply['limit'];
        $this->per = $reply['per'];
        $this->warning = $reply['warning'] ?? null;
    }
}
