<?xml version="1.0" encoding="UTF-8"?>
<extension type="plugin" group="system" method="upgrade">
    <name>plg_system_keydeskvendorlicense</name>
    <author>{{vendor}}</author>
    <license>MIT OR Apache-2.0</license>
    <version>1.1.0</version>
    <description>PLG_SYSTEM_KEYDESKVENDORLICENSE_DESCRIPTION</description>
    <namespace path="src">Keydesk\Plugin\System\KeydeskvendorLicense</namespace>
    <scriptfile>script.php</scriptfile>
    <files>
        <folder plugin="keydeskvendorlicense">services</folder>
        <folder>language</folder>
        <folder>lib</folder>
        <folder>src</folder>
        <filename>vendor.json</filename>
    </files>
    <config>
        <fields name="params">
            <fieldset name="basic" addfieldprefix="Keydesk\Plugin\System\KeydeskvendorLicense\Field">
                <field
                    name="key"
                    type="password"
                    label="PLG_SYSTEM_KEYDESKVENDORLICENSE_KEY"
                    description="PLG_SYSTEM_KEYDESKVENDORLICENSE_KEY_DESCRIPTION"
                    filter="raw"
                    maxlength="1024"
                    autocomplete="new-password"
                />
                <field
                    name="more"
                    type="subform"
                    label="PLG_SYSTEM_KEYDESKVENDORLICENSE_MORE"
                    description="PLG_SYSTEM_KEYDESKVENDORLICENSE_MORE_DESCRIPTION"
                    layout="joomla.form.field.subform.repeatable-table"
                    buttons="add,remove"
                    multiple="true"
                >
                    <form>
                        <field
                            name="key"
                            type="password"
                            label="PLG_SYSTEM_KEYDESKVENDORLICENSE_KEY"
                            filter="raw"
                            maxlength="1024"
                            autocomplete="new-password"
                        />
                    </form>
                </field>
                <field name="summary" type="summary" label="PLG_SYSTEM_KEYDESKVENDORLICENSE_SUMMARY" />
            </fieldset>
        </fields>
    </config>
</extension>
