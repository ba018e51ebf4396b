<?php

declare(strict_types=1);

use Joomla\CMS\Factory;
use Joomla\CMS\Installer\Installer;
use Joomla\CMS\Installer\InstallerAdapter;
use Joomla\CMS\Installer\InstallerScriptInterface;
use Joomla\CMS\Language\Text;
use Joomla\CMS\Plugin\PluginHelper;
use Joomla\Database\DatabaseInterface;
use Keydesk\Plugin\System\KeydeskvendorLicense\Extension\JoomlaDatabase;
use Keydesk\Plugin\System\KeydeskvendorLicense\Takeover;

defined('_JEXEC') or die;

return new class () implements InstallerScriptInterface {
    public function preflight(string $type, InstallerAdapter $adapter): bool
    {
        $isSupported = version_compare(JVERSION, '4.4.0-dev', '>=')
            && PHP_VERSION_ID >= 70400
            && extension_loaded('sodium');
        if ($isSupported || $type === 'uninstall') {
            return true;
        }
        Factory::getApplication()->enqueueMessage(Text::_('PLG_SYSTEM_KEYDESKVENDORLICENSE_NEEDS'), 'error');

        return false;
    }

    /** Joomla installs plugins switched off, and one that is off would not hear its own first save. */
    public function install(InstallerAdapter $adapter): bool
    {
        $plugin = (object) ['type' => 'plugin', 'folder' => 'system', 'element' => 'keydeskvendorlicense'];
        $plugin->enabled = 1;
        $database = Factory::getContainer()->get(DatabaseInterface::class);
        $database->updateObject('#__extensions', $plugin, ['type', 'folder', 'element']);

        return true;
    }

    public function update(InstallerAdapter $adapter): bool
    {
        return true;
    }

    public function uninstall(InstallerAdapter $adapter): bool
    {
        return true;
    }

    public function postflight(string $type, InstallerAdapter $adapter): bool
    {
        $hasReplaced = $type !== 'uninstall' && $this->replaceEarlier();
        if ($type === 'install' && !$hasReplaced) {
            $link = 'index.php?option=com_plugins&amp;filter[folder]=system&amp;filter[element]=keydeskvendorlicense';
            printf('<p><a href="%s">%s</a></p>', $link, Text::_('PLG_SYSTEM_KEYDESKVENDORLICENSE_OPEN'));
        }

        return true;
    }

    /** Uninstalls the vendor's plugins by other names, and says whether there was one. */
    private function replaceEarlier(): bool
    {
        // Joomla learns of a new plugin's namespace only after this.
        $folder = JPATH_PLUGINS . '/system/keydeskvendorlicense';
        JLoader::registerNamespace('Keydesk\\Plugin\\System\\KeydeskvendorLicense', "$folder/src");
        JLoader::registerNamespace('Keydesk\\Client', "$folder/lib");

        $app = Factory::getApplication();
        $database = Factory::getContainer()->get(DatabaseInterface::class);
        $earlier = (new Takeover(new JoomlaDatabase($database), dirname($folder)))->run();
        foreach ($earlier as $id => $element) {
            // It would hear of this installation, and look for classes that are gone by then.
            if (PluginHelper::isEnabled('system', $element)) {
                $app->getDispatcher()->removeSubscriber($app->bootPlugin($element, 'system'));
            }
            // The shared installer is busy with this plugin.
            $installer = new Installer();
            $installer->setDatabase($database);
            $outcome = $installer->uninstall('plugin', $id) ? 'REPLACED' : 'REPLACED_OFF';
            $app->enqueueMessage(Text::_("PLG_SYSTEM_KEYDESKVENDORLICENSE_$outcome"), 'info');
        }

        return $earlier !== [];
    }
};
