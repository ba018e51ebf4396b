<?php

declare(strict_types=1);

namespace Keydesk\Client\Tests;

use Keydesk\Client\Key;
use PHPUnit\Framework\TestCase;

final class KeyTest extends TestCase
{
    /** @dataProvider keys */
    public function testFormat(string $input, ?string $format): void
    {
        self::assertSame($format, Key::format($input));
    }

    public static function keys(): iterable
    {
        yield ['0123456789abcdef0123456789abcdef', Key::DLID];
        yield ["\u{A0}'0123456789ABCDEF\u{200B}0123456789ABCDEF'\r\n", Key::DLID];
        yield ['ACME-PLUGIN-1A2B3C4D-20260131-ABCDEFGH2-0F1E2D3C', Key::STRUCTURED];
        yield ['acme-saas-1a2b3c4d-20260131-abcdefgh2-0f1e2d3c', Key::STRUCTURED];
        yield ['ACME-PLUGIN-1A2B3C4D-20260131-ABCDEFGH0-0F1E2D3C', Key::IMPORTED];
        yield ['Old key #7', Key::IMPORTED];
        yield [' "" ', null];
        yield ["two\nlines", null];
        yield ['0123••••••••cdef', null];
        yield ["\xFF", null];
        yield [str_repeat('a', 16384), Key::IMPORTED];
        yield [str_repeat('a', 16385), null];
    }

    public function testAShorterKeyShowsLessOfItself(): void
    {
        self::assertSame(
            ['0123••••••••cdef', '••••••••89äb', '••••••••'],
            array_map([Key::class, 'mask'], ['0123456789abcdef0123456789abcdef', '0123456789äb', 'KD-7Q2M'])
        );
    }
}
