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
        $text = $this->text($notice->text, ...$notice->values);

        return self::escape($notice->key === '' ? $text : $this->text('ABOUT', $notice->key, $text));
    }

    public function alert(Notice $notice): string
    {
        return sprintf('<div class="alert alert-%s mt-0">%s</div>', $notice->type, $this->notice($notice));
    }

    /** @param list<Summary> $summaries */
    public function summary(array $summaries): string
    {
        return implode(array_map([$this, 'section'], $summaries));
    }

    private function section(Summary $summary): string
    {
        $html = $summary->key === '' ? '' : sprintf('<h3>%s</h3>', self::escape($summary->key));
        $html .= implode(array_map([$this, 'alert'], $summary->notices));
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
