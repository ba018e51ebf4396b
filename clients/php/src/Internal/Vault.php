<?php

declare(strict_types=1);

namespace Keydesk\Client\Internal;

use Keydesk\Client\LicenseException;
use Keydesk\Client\Store;

/**
 * Keeps the record in a store, encrypted and authenticated.
 *
 * @internal
 */
final class Vault
{
    private const MIN_SECRET_BYTES = 16;

    private Store $store;
    private string $cipherKey;

    public function __construct(
        Store $store,
        #[\SensitiveParameter]
        string $secret
    ) {
        if (strlen($secret) < self::MIN_SECRET_BYTES) {
            throw new \InvalidArgumentException('The secret needs at least ' . self::MIN_SECRET_BYTES . ' bytes.');
        }
        $this->store = $store;
        // The label changes with the record's layout, so whatever decrypts is known to fit.
        $this->cipherKey = hash_hkdf('sha256', $secret, SODIUM_CRYPTO_SECRETBOX_KEYBYTES, 'keydesk-record-v1');
    }

    /** Null for a record that is missing, unreadable or altered: none of these may stop the product. */
    public function load(): ?Record
    {
        try {
            $sealed = (string) base64_decode($this->store->read() ?? '', true);
            $nonce = (string) substr($sealed, 0, SODIUM_CRYPTO_SECRETBOX_NONCEBYTES);
            $json = sodium_crypto_secretbox_open((string) substr($sealed, strlen($nonce)), $nonce, $this->cipherKey);
        } catch (\Exception $unreadable) {
            return null;
        }
        if ($json === false) {
            return null;
        }
        $record = new Record();
        foreach (json_decode($json, true) as $name => $value) {
            $record->$name = $value;
        }

        return $record;
    }

    /** Null forgets the record. */
    public function save(?Record $record): void
    {
        try {
            if ($record === null) {
                $this->store->clear();

                return;
            }
            $nonce = random_bytes(SODIUM_CRYPTO_SECRETBOX_NONCEBYTES);
            $json = (string) json_encode($record, JSON_INVALID_UTF8_SUBSTITUTE);
            $this->store->write(base64_encode($nonce . sodium_crypto_secretbox($json, $nonce, $this->cipherKey)));
        } catch (\Exception $failure) {
            throw self::unwritable($failure);
        }
    }

    /** Throws if the store takes no writes. What can be read from it stays as it was. */
    public function probe(): void
    {
        try {
            $value = $this->store->read();
        } catch (\Exception $unreadable) {
            $value = null;
        }
        try {
            $this->store->write($value ?? '');
            if ($value === null) {
                $this->store->clear();
            }
        } catch (\Exception $failure) {
            throw self::unwritable($failure);
        }
    }

    /** Whether the store is known to hold nothing, unlike one that cannot be read. */
    public function isEmpty(): bool
    {
        try {
            return ($this->store->read() ?? '') === '';
        } catch (\Exception $unreadable) {
            return false;
        }
    }

    /** For writes that nobody asked for. */
    public function trySave(Record $record): void
    {
        try {
            $this->save($record);
        } catch (LicenseException $unwritable) {
            // A full disk must not take down a page that only checked a feature.
        }
    }

    /** @return array<string, mixed> */
    public function __debugInfo(): array
    {
        return ['store' => $this->store];
    }

    private static function unwritable(\Exception $failure): LicenseException
    {
        return new LicenseException('storage', 'The license cannot be stored. ' . $failure->getMessage());
    }
}
