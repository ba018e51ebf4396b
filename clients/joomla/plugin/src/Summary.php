<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense;

use Keydesk\Client\Status;

/** What the plugin's page says about the license. */
final class Summary
{
    /** @var list<Notice> */
    public array $notices = [];
    /** Null where the server has never answered about this key. */
    public ?Status $status = null;
    public string $domain = '';
    public int $sitesWithKey = 0;
    public int $sites = 0;
}
