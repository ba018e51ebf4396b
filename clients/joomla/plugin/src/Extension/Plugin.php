<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense\Extension;

use Joomla\CMS\Language\Text;
use Joomla\CMS\Plugin\CMSPlugin;
use Joomla\CMS\Plugin\PluginHelper;
use Joomla\CMS\Uri\Uri;
use Joomla\Database\DatabaseAwareTrait;
use Joomla\Event\EventInterface;
use Joomla\Event\Priority;
use Joomla\Event\SubscriberInterface;
use Joomla\Registry\Registry;
use Keydesk\Plugin\System\KeydeskvendorLicense\Licensing;
use Keydesk\Plugin\System\KeydeskvendorLicense\Notice;
use Keydesk\Plugin\System\KeydeskvendorLicense\SummaryHtml;
use Keydesk\Plugin\System\KeydeskvendorLicense\Vendor;

/** Connects Joomla's events to Licensing. It listens to none that a visitor's page raises. */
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
        $key = (string) (new Registry($row->params))->get('key');
        $this->attempt(fn (Licensing $licensing): ?Notice => $licensing->save($key, self::domain()));
    }

    public function afterInstall(): void
    {
        $this->attempt(fn (Licensing $licensing) => $licensing->spread((string) $this->params->get('key')));
    }

    /** For the settings page. */
    public function summary(string $key): string
    {
        // Joomla draws the page of a disabled plugin, but does not tell it of a save.
        if (!PluginHelper::isEnabled('system', self::ELEMENT)) {
            return $this->html()->alert(new Notice(Notice::WARNING, 'DISABLED'));
        }
        try {
            return $this->html()->summary($this->licensing()->summary($key, self::domain()));
        } catch (\Exception $failure) {
            return $this->html()->alert(new Notice(Notice::ERROR, 'BROKEN', $failure->getMessage()));
        }
    }

    /** A failure here must not break the save or the installation that raised the event. */
    private function attempt(callable $work): void
    {
        try {
            $notice = $work($this->licensing());
        } catch (\Exception $failure) {
            $notice = new Notice(Notice::ERROR, 'BROKEN', $failure->getMessage());
        }
        if ($notice !== null) {
            $type = $notice->type === Notice::ERROR ? 'error' : $notice->type;
            $this->getApplication()->enqueueMessage($this->html()->notice($notice), $type);
        }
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
