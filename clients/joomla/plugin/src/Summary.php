<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense;

use Keydesk\Client\Status;

/** What the plugin's page says about one key, or about all of them. */
final class Summary
{
    /** Masked. Empty unless the site has several keys. */
    public string $key = '';
    /** @var list<Notice> */
    public array $notices = [];
    /** Null where this is not about one key. */
    public ?Status $status = null;
    public string $domain = '';
    public int $sitesWithKey = 0;
    public int $sites = 0;
}
