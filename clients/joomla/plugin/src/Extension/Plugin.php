<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense\Extension;

use Joomla\CMS\Language\Text;
use Joomla\CMS\Plugin\CMSPlugin;
use Joomla\CMS\Plugin\PluginHelper;
use Joomla\CMS\Session\Session;
use Joomla\CMS\Uri\Uri;
use Joomla\Database\DatabaseAwareTrait;
use Joomla\Event\EventInterface;
use Joomla\Event\Priority;
use Joomla\Event\SubscriberInterface;
use Keydesk\Plugin\System\KeydeskvendorLicense\Licensing;
use Keydesk\Plugin\System\KeydeskvendorLicense\Notice;
use Keydesk\Plugin\System\KeydeskvendorLicense\PluginData;
use Keydesk\Plugin\System\KeydeskvendorLicense\Settings;
use Keydesk\Plugin\System\KeydeskvendorLicense\SummaryHtml;
use Keydesk\Plugin\System\KeydeskvendorLicense\Vendor;

/** Connects Joomla's events to Licensing. On a visitor's page it does nothing. */
final class Plugin extends CMSPlugin implements SubscriberInterface
{
    use DatabaseAwareTrait;

    public const ELEMENT = 'keydeskvendorlicense';

    public static function getSubscribedEvents(): array
    {
        return [
            'onExtensionAfterSave' => 'afterSave',
            // At normal priority Joomla has not yet added the extension's update site.
            'onExtensionAfterInstall' => ['afterInstall', Priority::LOW],
            'onExtensionAfterUpdate' => ['afterInstall', Priority::LOW],
            // Raised from Joomla 5.3. Last, so that the key is added to the address which is in fact fetched.
            'onInstallerBeforeUpdateSiteDownload' => ['beforeFeed', Priority::MIN],
            'onAfterRoute' => 'afterRoute',
        ];
    }

    public function afterSave(EventInterface $event): void
    {
        // Joomla 4 numbers an event's arguments, and later versions name them.
        $context = $event->getArgument('context') ?? $event->getArgument('0');
        $row = $event->getArgument('subject') ?? $event->getArgument('1');
        if ($context !== 'com_plugins.plugin' || $row->folder !== 'system' || $row->element !== self::ELEMENT) {
            return;
        }
        // This object's own parameters are still those from before the save.
        $keys = Settings::keys((string) $row->params);
        $folder = (string) Uri::root(true);
        $this->attempt(fn (Licensing $licensing): array => $licensing->save($keys, self::domain(), $folder));
    }

    public function afterInstall(): void
    {
        $this->attempt(fn (Licensing $licensing) => $licensing->spread(...$this->keys()));
    }

    /** Joomla logs, shows and stores the address as it was before this event. */
    public function beforeFeed(EventInterface $event): void
    {
        $this->attempt(function (Licensing $licensing) use ($event): void {
            $event->updateUrl($licensing->updates($this->keys())->feed($event->getUrl()));
        });
    }

    /** No event comes between the Update button and Joomla's second look at the feed, so this goes by the request. */
    public function afterRoute(): void
    {
        $app = $this->getApplication();
        $input = $app->getInput();
        if (!$app->isClient('administrator') || $input->getCmd('option') !== 'com_installer') {
            return;
        }
        // Joomla makes the same two checks, but only later.
        if (
            $input->getCmd('task') !== 'update.update'
            || !$app->getIdentity()->authorise('core.manage', 'com_installer')
            || !Session::checkToken()
        ) {
            return;
        }
        $this->attempt(function (Licensing $licensing) use ($input): array {
            $updates = $licensing->updates($this->keys());
            // Joomla ends the request itself, with a redirect.
            register_shutdown_function([$updates, 'finish']);
            $ids = array_values((array) $input->get('cid', [], 'int'));
            $refused = $updates->prepare($ids);
            // Joomla would only add "403", and the download's address with the key in it.
            $input->set('cid', array_diff($ids, array_keys($refused)));

            return array_merge(...array_values($refused));
        });
    }

    /** For the settings page. */
    public function summary(string $params): string
    {
        // Joomla draws the page of a disabled plugin, but does not tell it of a save.
        if (!PluginHelper::isEnabled('system', self::ELEMENT)) {
            return $this->html()->alert(new Notice(Notice::WARNING, 'DISABLED'));
        }
        try {
            return $this->html()->summary($this->licensing()->summary(Settings::keys($params), self::domain()));
        } catch (\Exception $failure) {
            return $this->html()->alert(new Notice(Notice::ERROR, 'BROKEN', $failure->getMessage()));
        }
    }

    /**
     * A failure here must not break the save or the installation that raised the event.
     *
     * @param callable(Licensing): (list<Notice>|void) $work
     */
    private function attempt(callable $work): void
    {
        try {
            $notices = $work($this->licensing()) ?? [];
        } catch (\Exception $failure) {
            $notices = [new Notice(Notice::ERROR, 'BROKEN', $failure->getMessage())];
        }
        foreach ($notices as $notice) {
            $type = $notice->type === Notice::ERROR ? 'error' : $notice->type;
            $this->getApplication()->enqueueMessage($this->html()->notice($notice), $type);
        }
    }

    /**
     * From the database, since an installation in this very request may have taken over another plugin's keys.
     *
     * @return list<string>
     */
    private function keys(): array
    {
        return (new PluginData(new JoomlaDatabase($this->getDatabase())))->keys();
    }

    private function licensing(): Licensing
    {
        return new Licensing(
            Vendor::fromFile(dirname(__DIR__, 2) . '/vendor.json'),
            new JoomlaDatabase($this->getDatabase()),
            (string) $this->getApplication()->get('secret')
        );
    }

    private function html(): SummaryHtml
    {
        $this->loadLanguage('plg_system_' . self::ELEMENT, dirname(__DIR__, 2));

        return new SummaryHtml([Text::class, '_']);
    }

    private static function domain(): string
    {
        return (string) parse_url(Uri::root(), PHP_URL_HOST);
    }
}
