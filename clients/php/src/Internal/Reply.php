<?php

declare(strict_types=1);

namespace Keydesk\Client\Internal;

/**
 * An HTTP reply, not yet trusted.
 *
 * @internal
 */
final class Reply
{
    /** Far above any verdict. It keeps a wrong address from filling the site's memory. */
    public const MAX_BYTES = 1048576;

    public int $status = 0;
    /** @var array<string, string> By lower-case name. */
    public array $headers = [];
    public string $body;

    /** @param list<string> $head The status line and the header lines. */
    public function __construct(array $head, string $body)
    {
        $this->body = $body;
        foreach ($head as $line) {
            // A proxy's own reply, or a "100 Continue", may come first.
            if (preg_match('~^HTTP/\S+ (\d{3})~', $line, $match)) {
                $this->status = (int) $match[1];
                $this->headers = [];
            } elseif (preg_match('/^([^:]+):(.*)/', $line, $match)) {
                $this->headers[strtolower($match[1])] = trim($match[2]);
            }
        }
    }
}
