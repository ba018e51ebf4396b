<?php

declare(strict_types=1);

namespace Keydesk\Client\Offline;

/** The file that an air-gapped product writes to ask for a key. It holds the license key, so it is a secret. */
final class Request
{
    private const MAX_FIELD_BYTES = 512;

    /** @throws \InvalidArgumentException For a request that the vendor could not open. */
    public static function text(
        #[\SensitiveParameter]
        string $licenseKey,
        string $deployment,
        ?string $version = null
    ): string {
        $values = ['license_key' => trim($licenseKey), 'deployment_id' => trim($deployment)];
        if (trim($version ?? '') !== '') {
            $values['version'] = trim($version);
        }
        foreach ($values as $name => $value) {
            if (strlen($value) > self::MAX_FIELD_BYTES || !preg_match('/^(?!\p{Z})\P{Cc}+(?<!\p{Z})$/uD', $value)) {
                throw new \InvalidArgumentException("The $name must be one line of 1 to 512 bytes of UTF-8.");
            }
        }
        $checksum = substr(hash('sha256', implode("\n", $values + ['version' => ''])), 0, 16);
        $file = ['format' => 'keydesk-request-v1'] + $values + ['checksum' => $checksum];
        $json = json_encode($file, JSON_PRETTY_PRINT | JSON_UNESCAPED_SLASHES | JSON_UNESCAPED_UNICODE);

        // Indented by two, so that every client writes the same bytes.
        return str_replace("\n    ", "\n  ", $json) . "\n";
    }
}
