<mediawiki>
<siteinfo><dbname>enwiktionary</dbname></siteinfo>
<page><title>salé</title><ns>0</ns>
<revision><text>==Spanish==
===Noun===
{{head|es|noun|plural|sales}}
# {{lb|es|cooking}} salt
&lt;!-- a note -->
===Verb===
# {{inflection of|es|salir||imp}}
===Contraction===
# {{contraction of|es|[[se]] [[al]]}}
</text></revision></page>
</mediawiki>
