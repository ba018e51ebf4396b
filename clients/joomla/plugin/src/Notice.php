<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense;

/** Something to tell the administrator, before it is translated. */
final class Notice
{
    /** The types are those of Joomla's messages. */
    public const SUCCESS = 'success';
    public const INFO = 'info';
    public const WARNING = 'warning';
    public const ERROR = 'danger';

    public string $type;
    /** A language key, without the plugin's prefix. */
    public string $text;
    /** @var list<string> */
    public array $values;
    /** The masked key that this is about, where a site has several. */
    public string $key = '';

    public function __construct(string $type, string $text, string ...$values)
    {
        $this->type = $type;
        $this->text = $text;
        $this->values = $values;
    }

    public function about(string $maskedKey): self
    {
        $notice = clone $this;
        $notice->key = $maskedKey;

        return $notice;
    }
}
