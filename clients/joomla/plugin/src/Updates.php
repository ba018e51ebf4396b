<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense;

use Keydesk\Client\Key;
use Keydesk\Client\LicenseException;

/** Brings the right key to each step of Joomla's updater. Where the server does not answer, Joomla goes on alone. */
final class Updates
{
    private UpdateSites $sites;
    private Gate $gate;
    /** @var list<string> */
    private array $queries;
    /** @var string[] */
    private array $known;
    /** @var array<int, string> The address without a key, by the update whose address now has one. */
    private array $pointed = [];

    /**
     * @param list<string> $queries One for each key in the settings.
     * @param string[] $known Those keys, and any that was there before.
     */
    public function __construct(UpdateSites $sites, Gate $gate, array $queries, array $known)
    {
        $this->sites = $sites;
        $this->gate = $gate;
        $this->queries = $queries;
        $this->known = $known;
    }

    /** Gives each update site the key that covers it, and takes away keys that have left the settings. */
    public function assign(): void
    {
        foreach ($this->sites->all() as $site) {
            $query = $this->best($site);
            // A query without a key is none of the plugin's business, until it has a key to put there.
            if ($query !== $site->query && ($query !== '' || UpdateSite::keyIn($site->query) !== '')) {
                $this->sites->write($site, $query);
                $this->sites->lookAgain($site);
            }
        }
    }

    /** The address at which Joomla should read a feed: with a key if it is the vendor's, and else as it was. */
    public function feed(string $address): string
    {
        foreach ($this->sites->all() as $site) {
            // The second is Joomla's retry after a failure.
            if ($address === $site->location || $address === rtrim($site->location, '/') . '/extension.xml') {
                $query = $site->product() === null ? '' : $this->best($site);
                if ($query !== '') {
                    $this->sites->write($site, $query);

                    return $site->feed($query);
                }
            }
        }

        return $address;
    }

    /**
     * Joomla is about to install these updates. Call finish() when it is done.
     *
     * It will read each feed again, with no event, and take the newest release in it. Without a key that could be one
     * which the license does not cover, or none at all in a private feed.
     *
     * @param list<int> $ids
     * @return array<int, list<Notice>> By id, those that the server would refuse, and why.
     */
    public function prepare(array $ids): array
    {
        $refused = [];
        foreach ($this->sites->all() as $site) {
            foreach ($site->product() === null ? [] : $this->sites->found($site) as $update) {
                $id = (int) $update['update_id'];
                try {
                    $refused[$id] = in_array($id, $ids, true) ? $this->admit($site, $id, $update) : [];
                } catch (LicenseException $unanswered) {
                    // Joomla may still get through, by a proxy that only it knows.
                }
            }
        }

        return array_filter($refused);
    }

    /** The list of updates shows each feed's address, so the key must not stay in one that failed. */
    public function finish(): void
    {
        foreach ($this->pointed as $id => $address) {
            $this->sites->point($id, $address);
        }
        $this->pointed = [];
    }

    /** Whether the site's key was entered in Joomla's own form for it, and not in the plugin. */
    public function hasOwnKey(UpdateSite $site): bool
    {
        $key = UpdateSite::keyIn($site->query);

        return $key !== '' && !Settings::has($this->known, $key);
    }

    /**
     * @param array<string, mixed> $update
     * @return list<Notice> None where it may be installed.
     */
    private function admit(UpdateSite $site, int $id, array $update): array
    {
        [$version, $candidates] = [(string) $update['version'], $this->candidates($site)];
        $title = "{$update['name']} $version";
        if ($candidates === []) {
            $hasKey = UpdateSite::keyIn((string) parse_url($site->location, PHP_URL_QUERY)) !== '';

            return $hasKey ? [] : [new Notice(Notice::ERROR, 'UPDATE_NO_KEY', $title)];
        }
        foreach ($candidates as $query) {
            if (in_array($version, $this->gate->versions($site, $query), true)) {
                $this->sites->write($site, $query);
                $this->pointed[$id] = $site->location;
                $this->sites->point($id, $site->feed($query));

                return [];
            }
        }
        [$telling, $unrelated] = [[], []];
        foreach ($candidates as $query) {
            ['code' => $code, 'message' => $message] = $this->gate->refusal($site, $query, $version);
            $key = Key::mask(UpdateSite::keyIn($query));
            $notice = new Notice(Notice::ERROR, 'UPDATE_REFUSED', $title, $key, $message);
            if ($code === 'no_entitlement') {
                $unrelated[] = $notice;
            } else {
                $telling[] = $notice;
            }
        }

        // Keys for the vendor's other products would only bury the reason.
        return $telling ?: $unrelated;
    }

    /** Of the keys that have the product, the one that reaches the newest release. A lone key needs no request. */
    private function best(UpdateSite $site): string
    {
        $candidates = $this->candidates($site);
        if (count($candidates) < 2 || $site->product() === null) {
            return $candidates[0] ?? '';
        }
        [$best, $newest] = [null, '0'];
        try {
            $granting = array_filter($candidates, fn (string $query): bool => $this->gate->grants($site, $query));
            foreach (count($granting) > 1 ? $granting : [] as $query) {
                foreach ($this->gate->versions($site, $query) as $version) {
                    if (version_compare(ltrim($version, 'vV'), $newest, '>')) {
                        [$best, $newest] = [$query, ltrim($version, 'vV')];
                    }
                }
            }
        } catch (LicenseException $unanswered) {
            return $candidates[0];
        }

        return $best ?? array_values($granting)[0] ?? $candidates[0];
    }

    /** @return list<string> The queries that the site could have, with its present one first. */
    private function candidates(UpdateSite $site): array
    {
        $stays = $this->hasOwnKey($site) || in_array($site->query, $this->queries, true);

        return array_values(array_unique([...($stays ? [$site->query] : []), ...$this->queries]));
    }
}
