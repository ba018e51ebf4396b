<?php

declare(strict_types=1);

namespace Keydesk\Client\Tests;

use Keydesk\Client\Entitlements;
use Keydesk\Client\LicenseException;
use Keydesk\Client\Offline\License;
use Keydesk\Client\Offline\Request;
use Keydesk\Client\Offline\Verifier;
use PHPUnit\Framework\TestCase;

final class OfflineTest extends TestCase
{
    private const ISSUED = 1767225600;
    private const EXPIRES = 1798761600;

    /**
     * @dataProvider tokens
     * @param array<string, mixed> $case
     */
    public function testSharedVector(array $case): void
    {
        $verifier = new Verifier([
            'publicKey' => $case['keys'],
            'deployment' => $case['deployment'],
            'clock' => fn (): int => $case['now'],
            'latestSeen' => $case['latest_seen'] ?? null,
            'revocationsSeen' => $case['revocations_seen'] ?? null,
        ]);
        if (isset($case['revocations'])) {
            try {
                $accepted = $verifier->loadRevocations($case['revocations']) > 0;
            } catch (LicenseException $refusal) {
                $accepted = false;
            }
            self::assertSame($case['revocations_accepted'], $accepted);
        }
        $license = $verifier->verify($case['token'] ?? hex2bin($case['token_hex']));

        self::assertSame($case['state'], $license->state());
        self::assertSame(self::comparable($case['claims']), self::comparable($license->claims()));
    }

    public static function tokens(): iterable
    {
        foreach (self::vectors()['tokens'] as $case) {
            yield $case['name'] => [$case];
        }
    }

    public function testRequestFilesMatchTheSharedVectors(): void
    {
        foreach (self::vectors()['requests'] as $case) {
            $text = Request::text($case['license_key'], $case['deployment_id'], $case['version'] ?? null);
            self::assertSame($case['text'], $text);
        }
    }

    public function testARequestThatTheVendorCouldNotOpenIsRefused(): void
    {
        $this->expectExceptionMessage('deployment_id');
        Request::text('KD-7Q2M', "plant\n7");
    }

    public function testTheFallbackAnswersForWhatIsNotGranted(): void
    {
        $gates = static fn (License $license): array => [
            $license->tier(), $license->has('sso'), $license->has('export'), $license->withinLimit('users', 1000),
            $license->coversRelease(self::ISSUED), $license->coversRelease(self::ISSUED + 1),
        ];

        self::assertSame(['team', true, true, true, true, false], $gates(self::verify(self::EXPIRES + 1)));
        self::assertSame(['free', false, true, false, false, false], $gates(self::verify(2 * self::EXPIRES)));
    }

    public function testOnlyANewerKeyForgivesAClockThatRanAhead(): void
    {
        $ahead = ['latestSeen' => 2 * self::EXPIRES];
        $same = self::verify(self::ISSUED, $ahead + ['latestIssueSeen' => self::ISSUED]);
        $newer = self::verify(self::ISSUED, $ahead + ['latestIssueSeen' => self::ISSUED - 1]);

        self::assertSame(['clock_error', 2 * self::EXPIRES], [$same->state(), $same->latestSeen()]);
        self::assertSame(['valid', self::ISSUED], [$newer->state(), $newer->latestSeen()]);
        self::assertSame(self::ISSUED, $newer->latestIssueSeen());
    }

    public function testTheClockToleranceBuysNoTime(): void
    {
        $license = self::verify(self::EXPIRES, ['latestSeen' => self::EXPIRES + 1, 'clockTolerance' => 60]);

        self::assertSame('grace', $license->state());
    }

    public function testPublicKeysAreReadAsBase64AndPem(): void
    {
        $key = sodium_crypto_sign_publickey(self::keyPair());
        $der = base64_encode(hex2bin('302a300506032b6570032100') . $key);

        foreach ([base64_encode($key), "-----BEGIN PUBLIC KEY-----\n$der\n-----END PUBLIC KEY-----\n"] as $text) {
            self::assertSame('valid', self::verify(self::ISSUED, ['publicKey' => $text])->state());
        }
    }

    /** @dataProvider garbage */
    public function testAnyInputGetsAnAnswer(string $input, string $reason): void
    {
        $verifier = new Verifier(['publicKey' => bin2hex(sodium_crypto_sign_publickey(self::keyPair()))]);

        self::assertSame($reason, $verifier->verify($input)->reason());
    }

    public static function garbage(): iterable
    {
        yield [" \n", 'empty'];
        yield ['.', 'malformed'];
        yield ["\xC3\x28", 'not_text'];
        yield ["\xFF\xFEa", 'not_text'];
        yield ["\xFE\xFF\xD8\x00", 'not_text'];
        yield [str_repeat('a', 65537), 'too_large'];
    }

    /** @param array<string, mixed> $options */
    private static function verify(int $now, array $options = []): License
    {
        $payload = json_encode([
            'iss' => 'acme', 'sub' => 'org-1', 'iat' => self::ISSUED, 'exp' => self::EXPIRES, 'tier' => 'team',
            'features' => ['sso' => true], 'limits' => ['users' => -1], 'updates_until' => self::ISSUED,
        ]);
        $signature = sodium_crypto_sign_detached($payload, sodium_crypto_sign_secretkey(self::keyPair()));
        $verifier = new Verifier($options + [
            'publicKey' => bin2hex(sodium_crypto_sign_publickey(self::keyPair())),
            'fallback' => new Entitlements('free', ['export' => true], ['users' => 5]),
            'clock' => fn (): int => $now,
        ]);

        return $verifier->verify(base64_encode($payload) . '.' . base64_encode($signature));
    }

    private static function keyPair(): string
    {
        return sodium_crypto_sign_seed_keypair(str_repeat('t', 32));
    }

    /** @return array<string, mixed> */
    private static function vectors(): array
    {
        return json_decode(file_get_contents(dirname(__DIR__, 3) . '/tests/vectors/offline.json'), true);
    }

    /** Order does not count, and an empty list equals an absent one. */
    private static function comparable(?array $claims): ?array
    {
        if ($claims === null) {
            return null;
        }
        ksort($claims);

        return array_filter($claims, static fn ($value): bool => $value !== [] && $value !== null);
    }
}
