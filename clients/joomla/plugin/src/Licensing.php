<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense;

use Keydesk\Client\Client;
use Keydesk\Client\Key;
use Keydesk\Client\LicenseException;
use Keydesk\Client\Status;
use Keydesk\Client\Store;

/**
 * All that the plugin does, without Joomla. It gates nothing itself: the server decides each download.
 *
 * The plugin that is being replaced calls the constructor and spread() of its successor, so those must not change.
 */
final class Licensing
{
    private Vendor $vendor;
    private UpdateSites $sites;
    private PluginData $data;
    private Keyring $keyring;
    private string $secret;

    public function __construct(Vendor $vendor, Database $database, string $siteSecret)
    {
        $this->vendor = $vendor;
        $this->sites = new UpdateSites($database, $vendor);
        $this->data = new PluginData($database);
        // Hashed, because sites that began on an old Joomla can have a secret too short for the client.
        $this->secret = hash('sha256', $siteSecret);
        $this->keyring = new Keyring($this->data, $this->secret);
    }

    /**
     * The settings were saved on the site in `$folder`.
     *
     * @param list<string> $keys From Settings.
     * @return list<Notice>
     */
    public function save(array $keys, string $domain, string $folder = ''): array
    {
        $isCopy = $this->data->isCopy($domain, $folder);
        if ($keys !== [] && !$isCopy) {
            $this->data->setSite($domain, $folder);
        }
        [$held, $notices, $hasFailed] = [$this->keyring->keys(), [], false];
        foreach ($keys as $key) {
            try {
                $notice = self::standing($this->client($this->keyring->hold($key), $domain)->activate($key), $domain);
            } catch (LicenseException $failure) {
                $notice = self::of($failure);
                // A new key that fails may be a typing mistake, so the one that it replaced keeps its seat for now.
                $hasFailed = $hasFailed || !Settings::has($held, $key);
            }
            $notices[] = count($keys) > 1 ? $notice->about(Key::mask($key)) : $notice;
        }
        // Whatever the server said, so that updates work as soon as a renewal or a free seat allows them.
        $this->updates($keys)->assign();
        if (!$hasFailed) {
            array_push($notices, ...$this->freeOthers($keys, $domain, $isCopy));
        }
        if (!$isCopy && $this->keyring->keys() === []) {
            $this->data->setSite(null, null);
        }

        return $notices;
    }

    /** An extension was installed or updated, perhaps from the command line, where the domain is not known. */
    public function spread(string ...$keys): void
    {
        $this->updates(Settings::distinct($keys))->assign();
    }

    /** @param list<string> $keys */
    public function updates(array $keys): Updates
    {
        $domain = $this->data->domain();
        $gate = new Gate($this->vendor);
        // Until a key is saved, the plugin has handed none out.
        if ($domain === null) {
            return new Updates($this->sites, $gate, [], []);
        }
        $queries = array_map(static fn (string $key): string => UpdateSite::queryFor($key, $domain), $keys);

        return new Updates($this->sites, $gate, $queries, array_merge($keys, $this->keyring->keys()));
    }

    /**
     * Asks the server afresh. Only on a tier with `auto_activate` does that take a seat.
     *
     * @param list<string> $keys
     * @return list<Summary> One for each key, and then one about them all.
     */
    public function summary(array $keys, string $domain): array
    {
        $all = new Summary();
        if ($keys === []) {
            $all->notices[] = new Notice(Notice::INFO, 'NO_KEY');

            return [$all];
        }
        $sites = $this->sites->all();
        $queries = array_column($sites, 'query');
        [$summaries, $working] = [[], []];
        foreach ($keys as $key) {
            $summaries[] = $summary = new Summary();
            $summary->key = count($keys) > 1 ? Key::mask($key) : '';
            $summary->status = $status = $this->client($this->keyring->hold($key), $domain)->validate(true);
            $summary->notices[] = self::standing($status, $domain);
            $summary->domain = $domain;
            $summary->sites = count($sites);
            $summary->sitesWithKey = count(array_keys($queries, UpdateSite::queryFor($key, $domain), true));
            if ($status->grantsAccess() && $status->failure() === null) {
                $working[] = [$key, $status];
            }
        }
        $updates = $this->updates($keys);
        $served = array_filter($sites, static fn (UpdateSite $site): bool => !$updates->hasOwnKey($site));
        try {
            foreach ($served as $site) {
                array_push($all->notices, ...$this->uncovered($site, $working, $domain));
            }
        } catch (LicenseException $failure) {
            $all->notices[] = self::of($failure);
        }
        if (array_sum(array_column($summaries, 'sitesWithKey')) < count($served)) {
            $all->notices[] = new Notice(Notice::WARNING, 'UNSAVED');
        }

        return [...$summaries, $all];
    }

    /**
     * Frees the present domain and not the saved one, or a copy of a site could unseat the original.
     *
     * @param list<string> $keys Those that stay.
     * @return list<Notice>
     */
    private function freeOthers(array $keys, string $domain, bool $isCopy): array
    {
        $notices = [];
        foreach ($this->keyring->keys() as $name => $key) {
            if (Settings::has($keys, $key)) {
                continue;
            }
            $slot = new Slot($this->data, $name);
            try {
                $isCopy ? $slot->clear() : $this->client($slot, $domain)->deactivate();
                $notice = $isCopy
                    ? new Notice(Notice::INFO, 'COPY', $domain)
                    : new Notice(Notice::SUCCESS, 'DEACTIVATED');
            } catch (LicenseException $failure) {
                $notice = new Notice(Notice::WARNING, 'NOT_FREED', $failure->getMessage());
            }
            $notices[] = $keys === [] ? $notice : $notice->about(Key::mask($key));
        }

        return $notices;
    }

    /**
     * After a downgrade the license is valid, yet an extension is no longer offered its updates.
     *
     * @param list<array{string, Status}> $working
     * @return list<Notice>
     */
    private function uncovered(UpdateSite $site, array $working, string $domain): array
    {
        $product = $site->product();
        $notices = [];
        foreach ($product === null ? [] : $working as [$key, $status]) {
            // A feed may name its product by something other than the code, which only the server can resolve.
            $verdict = $status->hasProduct($product)
                ? $status
                : $this->client($this->keyring->hold($key), $domain, $product)->check($key);
            if ($verdict->grantsAccess()) {
                return [];
            }
            $notices = [new Notice(Notice::WARNING, 'NOT_COVERED', $site->name, $verdict->message())];
        }

        return $notices;
    }

    private function client(Store $slot, string $domain, ?string $product = null): Client
    {
        return new Client([
            'serverUrl' => $this->vendor->server,
            'publicKey' => [$this->vendor->publicKey, ...$this->vendor->stagedKeys],
            'store' => $slot,
            'secret' => $this->secret,
            'domain' => $domain,
            'product' => $product,
        ]);
    }

    private static function standing(Status $status, string $domain): Notice
    {
        if ($status->failure() !== null) {
            return new Notice(Notice::WARNING, 'UNREACHABLE', $status->failure());
        }
        if ($status->reason() === 'not_activated') {
            return new Notice(Notice::WARNING, 'NOT_ACTIVATED', $domain);
        }
        if ($status->state() === Status::GRACE) {
            return new Notice(Notice::WARNING, 'GRACE');
        }

        return $status->grantsAccess()
            ? new Notice(Notice::SUCCESS, 'ACTIVATED', $domain)
            : new Notice(Notice::ERROR, 'REFUSED', $status->message());
    }

    private static function of(LicenseException $failure): Notice
    {
        return in_array($failure->reason(), [LicenseException::UNREACHABLE, LicenseException::BAD_SIGNATURE], true)
            ? new Notice(Notice::WARNING, 'UNREACHABLE', $failure->getMessage())
            : new Notice(Notice::ERROR, 'REFUSED', $failure->getMessage());
    }
}
