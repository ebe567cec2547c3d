<?xml version="1.0"?>
<TEI><teiHeader><t a="&quot;">x</t></teiHeader>
<p>Del <hi>m</hi>ar &amp; so-<lb break="no"/>l&nbsp;.<!-- c --></p><choice><sic>a</sic></choice></TEI>
