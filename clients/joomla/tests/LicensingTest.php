<?php

declare(strict_types=1);

namespace Keydesk\Joomla\Tests;

final class LicensingTest extends PluginTestCase
{
    public function testSavingActivatesTheDomainAndShowsTierAndExpiry(): void
    {
        $key = $this->server->issue([], ['expires_at' => '2090-03-01']);

        self::assertSame('The license is active on shop.example.com.', $this->save(" $key\u{200B}\n"));
        self::assertSame([self::DOMAIN], $this->server->seats($key));
        self::assertSame(["dlid=$key&domain=shop.example.com"], $this->tables->queries());
        $this->assertPageSays($key, '<dd>Pro</dd>', '<dd>2090-03-01</dd>', '<dd>1 of 1</dd>');
        self::assertStringNotContainsString($key, json_encode($this->tables->select('SELECT * FROM #__extensions')));
    }

    public function testALaterExtensionGetsTheKeyWithoutARequest(): void
    {
        $key = $this->server->issue();
        $this->save($key);
        $this->install('crm');
        $this->assertPageSays($key, 'do not have this key yet', '<dd>1 of 2</dd>');

        $requests = $this->relay->requests();
        $this->licensing->spread($key);
        self::assertSame(array_fill(0, 2, "dlid=$key&domain=shop.example.com"), $this->tables->queries());
        self::assertSame($requests, $this->relay->requests());
    }

    public function testWithoutAKeyOneEnteredOnAnUpdateSiteIsLeftAlone(): void
    {
        $this->install('pos', 'dlid=direct');
        $this->licensing->spread('');

        self::assertSame('', $this->save(''));
        self::assertSame(['', 'dlid=direct'], $this->tables->queries());
        $this->assertPageSays('', 'Enter your license key');
    }

    public function testClearingTheKeyFreesTheSeatEvenAfterAnOutage(): void
    {
        $key = $this->server->issue();
        $this->save($key);

        $this->relay->set('drop');
        self::assertStringContainsString('still taken', $this->save(''));
        self::assertSame([''], $this->tables->queries());

        $this->relay->set('pass');
        self::assertStringContainsString('no longer takes a seat', $this->save(''));
        self::assertSame([], $this->server->seats($key));
    }

    public function testAMistypedKeyIsNotShownWithTheFormerKeysTier(): void
    {
        $key = $this->server->issue();
        $this->save($key);
        $mistyped = substr_replace($key, 'x', 15, 1);

        self::assertStringStartsWith('Updates are refused.', $this->save($mistyped));
        self::assertStringNotContainsString('Pro', $this->page($mistyped));
        $this->assertPageSays($mistyped, 'Updates are refused.');
    }

    public function testACopyOfTheSiteTakesNoSeatUntilItIsSaved(): void
    {
        $key = $this->server->issue(['max_activations' => 2]);
        $this->save($key);

        self::assertStringContainsString('not activated on copy.example.org', $this->page($key, 'copy.example.org'));
        self::assertSame([self::DOMAIN], $this->server->seats($key));
        $this->save($key, 'copy.example.org');
        self::assertStringStartsWith('Updates are refused.', $this->save($key, 'third.example.org'));
    }

    public function testACopyInAnotherFolderLeavesTheLiveSiteItsSeat(): void
    {
        $key = $this->server->issue();
        $this->save($key);

        $this->save($key, self::DOMAIN, '/copy-2027');
        self::assertStringContainsString('keeps its seat', $this->save('', self::DOMAIN, '/copy-2027'));
        self::assertSame([[''], [self::DOMAIN]], [$this->tables->queries(), $this->server->seats($key)]);
    }

    public function testADowngradeNamesTheExtensionThatLostItsUpdates(): void
    {
        $key = $this->server->issue(['repos' => ['acme/crm', 'acme/pos']]);
        $this->install('pos');
        $this->save($key);
        self::assertStringNotContainsString('does not cover', $this->page($key));

        $this->server->change($key, ['tier' => $this->server->tier(['tier_name' => 'Basic'])]);
        $this->assertPageSays($key, '<dd>Basic</dd>', 'does not cover Acme pos');
        self::assertStringNotContainsString('Acme crm', $this->page($key));
    }

    public function testThePageExplainsGraceAndSuspension(): void
    {
        $key = $this->server->issue(['grace_days' => 10]);
        $this->save($key);

        $this->server->change($key, ['expires_at' => gmdate('c', time() - 86400)]);
        $this->assertPageSays($key, 'updates will stop soon');
        $this->server->change($key, ['status' => 'suspended']);
        $this->assertPageSays($key, 'Updates are refused.', 'suspended');
    }

    public function testAnOutageShowsWhatWasLastKnown(): void
    {
        $key = $this->server->issue(['term' => 'lifetime']);
        $this->save($key);
        $this->relay->set('503');

        $this->assertPageSays($key, 'could not be checked', '<dd>Pro</dd>', '<dd>Never</dd>');
    }

    public function testAKeySavedDuringAnOutageIsKeptButNotYetActivated(): void
    {
        $key = $this->server->issue();
        $this->relay->set('drop');
        self::assertStringContainsString('could not be checked', $this->save($key));

        $this->relay->set('pass');
        $this->assertPageSays($key, 'Save to activate it', '<dd>1 of 1</dd>');
    }

    public function testTheServersWordsAreOnlyText(): void
    {
        $key = $this->server->issue(['tier_name' => '<b>100%s</b>']);
        $this->save($key);

        $this->assertPageSays($key, '&lt;b&gt;100%s&lt;/b&gt;');
    }

    public function testANewKeyFreesTheOldSeatButAMistypedOneDoesNot(): void
    {
        [$old, $new] = [$this->server->issue(), $this->server->issue()];
        $this->save($old);

        $this->save("{$new}x");
        self::assertSame([self::DOMAIN], $this->server->seats($old));
        $this->save($new);
        self::assertSame([[], [self::DOMAIN]], [$this->server->seats($old), $this->server->seats($new)]);
    }

    public function testTheSameKeyInAnotherLetterCaseKeepsItsSeat(): void
    {
        $key = $this->server->issue();
        $this->save($key);
        $this->save(strtoupper($key));

        self::assertSame([self::DOMAIN], $this->server->seats($key));
    }

    public function testASeatThatThePageTookByItselfIsFreedAndStaysFree(): void
    {
        $key = $this->server->issue(['auto_activate' => true]);
        $this->relay->set('drop');
        $this->save($key);
        $this->relay->set('pass');
        $this->assertPageSays($key, 'The license is active');

        $this->save('');
        $this->assertPageSays('', 'Enter your license key');
        self::assertSame([], $this->server->seats($key));
    }
}
