<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense;

use Keydesk\Client\Client;
use Keydesk\Client\Key;
use Keydesk\Client\LicenseException;
use Keydesk\Client\Status;

/** All that the plugin does, without Joomla. It gates nothing itself: the server decides each download. */
final class Licensing
{
    private Vendor $vendor;
    private UpdateSites $sites;
    private PluginData $data;
    private string $secret;

    public function __construct(Vendor $vendor, Database $database, string $siteSecret)
    {
        $this->vendor = $vendor;
        $this->sites = new UpdateSites($database, $vendor);
        $this->data = new PluginData($database);
        // Hashed, because sites that began on an old Joomla can have a secret too short for the client.
        $this->secret = hash('sha256', $siteSecret);
    }

    /** The settings were saved. Null where there is nothing to tell. */
    public function save(string $key, string $domain): ?Notice
    {
        $key = Key::clean($key);
        if ($key === '') {
            return $this->remove($domain);
        }
        // Whatever the server says now, so that updates work as soon as a renewal or a free seat allows them.
        $this->sites->write($key, $domain);
        $this->data->setDomain($domain);
        try {
            $status = $this->client($domain)->activate($key);
            $this->data->setActivated($key);

            return self::standing($status, $domain);
        } catch (LicenseException $failure) {
            return self::of($failure);
        }
    }

    /** An extension was installed or updated, perhaps from the command line, where the domain is not known. */
    public function spread(string $key): void
    {
        $key = Key::clean($key);
        $domain = $this->data->domain();
        // Without a key of its own the plugin leaves alone any that was entered on an update site directly.
        if ($key !== '' && $domain !== null) {
            $this->sites->write($key, $domain);
        }
    }

    /** Asks the server afresh, and takes no seat. */
    public function summary(string $key, string $domain): Summary
    {
        $key = Key::clean($key);
        $summary = new Summary();
        if ($key === '') {
            $summary->notices[] = new Notice(Notice::INFO, 'NO_KEY');

            return $summary;
        }
        $summary->domain = $domain;
        [$summary->sitesWithKey, $summary->sites] = $this->sites->count($key, $domain);
        try {
            $client = $this->client($domain);
            // The client keeps the last key that worked, which after a typing mistake is not the one on the page.
            $isStored = $this->data->wasActivated($key) && $client->status()->state() !== Status::UNLICENSED;
            $summary->status = $status = $isStored ? $client->validate(true) : $client->check($key);
            $summary->notices[] = self::standing($status, $domain);
            if ($status->grantsAccess() && $status->failure() === null) {
                array_push($summary->notices, ...$this->uncovered($status, $key, $domain));
            }
        } catch (LicenseException $failure) {
            $summary->notices[] = self::of($failure);
        }
        if ($summary->sitesWithKey < $summary->sites) {
            $summary->notices[] = new Notice(Notice::WARNING, 'UNSAVED');
        }

        return $summary;
    }

    /** Frees the present domain and not the saved one, or a copy of a site could unseat the original. */
    private function remove(string $domain): ?Notice
    {
        if ($this->data->domain() === null) {
            return null;
        }
        $this->sites->write('', $domain);
        try {
            $this->client($domain)->deactivate();
        } catch (LicenseException $failure) {
            return new Notice(Notice::WARNING, 'NOT_FREED', $failure->getMessage());
        }
        $this->data->setDomain(null);

        return new Notice(Notice::SUCCESS, 'DEACTIVATED');
    }

    /**
     * After a downgrade the license is valid, yet some downloads fail, and Joomla says only "403".
     *
     * @return list<Notice>
     */
    private function uncovered(Status $status, string $key, string $domain): array
    {
        $notices = [];
        foreach ($this->sites->products() as $product => $name) {
            $product = (string) $product;
            // A feed may name its product by something other than the code, which only the server can resolve.
            $verdict = $status->hasProduct($product) ? $status : $this->client($domain, $product)->check($key);
            if (!$verdict->grantsAccess()) {
                $notices[] = new Notice(Notice::WARNING, 'NOT_COVERED', (string) $name, $verdict->message());
            }
        }

        return $notices;
    }

    private function client(string $domain, ?string $product = null): Client
    {
        return new Client([
            'serverUrl' => $this->vendor->server,
            'publicKey' => $this->vendor->publicKey,
            'store' => $this->data,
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
        return $failure->reason() === LicenseException::UNREACHABLE
            ? new Notice(Notice::WARNING, 'UNREACHABLE', $failure->getMessage())
            : new Notice(Notice::ERROR, 'REFUSED', $failure->getMessage());
    }
}
