<?php

declare(strict_types=1);

use Joomla\CMS\Factory;
use Joomla\CMS\Installer\InstallerAdapter;
use Joomla\CMS\Installer\InstallerScriptInterface;
use Joomla\CMS\Language\Text;
use Joomla\Database\DatabaseInterface;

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
        if ($type === 'install') {
            $link = 'index.php?option=com_plugins&amp;filter[folder]=system&amp;filter[element]=keydeskvendorlicense';
            printf('<p><a href="%s">%s</a></p>', $link, Text::_('PLG_SYSTEM_KEYDESKVENDORLICENSE_OPEN'));
        }

        return true;
    }
};
