<?php

declare(strict_types=1);

namespace Keydesk\Plugin\System\KeydeskvendorLicense\Field;

use Joomla\CMS\Factory;
use Joomla\CMS\Form\FormField;
use Keydesk\Plugin\System\KeydeskvendorLicense\Extension\Plugin;

/** Shows the license's standing on the plugin's page. It has no value to save. */
final class SummaryField extends FormField
{
    /** @var string */
    protected $type = 'Summary';

    protected function getInput(): string
    {
        $plugin = Factory::getApplication()->bootPlugin(Plugin::ELEMENT, 'system');

        return $plugin->summary((string) json_encode($this->form->getValue('params')));
    }
}
