<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense;

/** Turns notices and the summary into HTML. Whatever came from the server or the database is only ever text. */
final class SummaryHtml
{
    private const PREFIX = 'PLG_SYSTEM_KEYDESKVENDORLICENSE_';

    private \Closure $translate;

    /** @param callable(string): string $translate */
    public function __construct(callable $translate)
    {
        $this->translate = \Closure::fromCallable($translate);
    }

    public function notice(Notice $notice): string
    {
        return self::escape($this->text($notice->text, ...$notice->values));
    }

    public function alert(Notice $notice): string
    {
        return sprintf('<div class="alert alert-%s mt-0">%s</div>', $notice->type, $this->notice($notice));
    }

    public function summary(Summary $summary): string
    {
        $html = implode(array_map([$this, 'alert'], $summary->notices));
        $facts = '';
        foreach ($this->facts($summary) as $label => $value) {
            $facts .= sprintf('<dt>%s</dt><dd>%s</dd>', self::escape($this->text($label)), self::escape($value));
        }

        return $facts === '' ? $html : "$html<dl>$facts</dl>";
    }

    /** @return array<string, string> */
    private function facts(Summary $summary): array
    {
        $status = $summary->status;
        if ($status === null || $status->tierName() === null) {
            return [];
        }

        return [
            'TIER' => $status->tierName(),
            // In UTC, as on the vendor's invoice: a local date could be the day after.
            'EXPIRES' => $status->expiresAt() === null ? $this->text('NEVER') : gmdate('Y-m-d', $status->expiresAt()),
            'DOMAIN' => $summary->domain,
            'SITES' => $this->text('SITES_COUNT', (string) $summary->sitesWithKey, (string) $summary->sites),
            'CHECKED' => gmdate('Y-m-d H:i', $status->checkedAt()) . ' UTC',
        ];
    }

    private function text(string $key, string ...$values): string
    {
        return vsprintf(($this->translate)(self::PREFIX . $key), $values);
    }

    private static function escape(string $text): string
    {
        return htmlspecialchars($text, ENT_QUOTES | ENT_SUBSTITUTE, 'UTF-8');
    }
}
