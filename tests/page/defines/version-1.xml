<?xml version="1.0" encoding="UTF-8"?>
<!-- Define-XML 1.0, with nested value lists. -->
<ODM xmlns="http://www.cdisc.org/ns/odm/v1.2" xmlns:def="http://www.cdisc.org/ns/def/v1.0"
  xmlns:xlink="http://www.w3.org/1999/xlink"
  FileOID="OLD" FileType="Snapshot" ODMVersion="1.2" CreationDateTime="2025-01-01T00:00:00">
<Study OID="OLD">
<GlobalVariables><StudyName>OLD</StudyName><StudyDescription>An invented study</StudyDescription><ProtocolName>OLD-01</ProtocolName></GlobalVariables>
<MetaDataVersion OID="MDV" Name="Definitions" def:DefineVersion="1.0.0" def:StandardName="CDISC SDTM" def:StandardVersion="3.1.2">
<def:AnnotatedCRF><def:DocumentRef leafID="CRF"/></def:AnnotatedCRF>
<def:leaf ID="CRF" xlink:href="blankcrf.pdf"><def:title>Annotated CRF</def:title></def:leaf>
<def:ComputationMethod OID="STUDYDAY">Days since the first dose, plus one.</def:ComputationMethod>
<def:ValueListDef OID="VL.CAT"><ItemRef ItemOID="CAT.BLOOD" Mandatory="No"/></def:ValueListDef>
<def:ValueListDef OID="VL.BLOOD"><ItemRef ItemOID="BLOOD.GLUC" Mandatory="No"/></def:ValueListDef>
<def:ValueListDef OID="VL.TESTCD"><ItemRef ItemOID="TESTCD.PH" Mandatory="No"/></def:ValueListDef>
<def:ValueListDef OID="VL.RESULT"><ItemRef ItemOID="TESTCD.PH" Mandatory="No"/></def:ValueListDef>
<ItemGroupDef OID="LB" Name="LB" Repeating="Yes" Purpose="Tabulation" def:Label="Laboratory Tests" def:Class="Findings"
  def:Structure="One record per test" def:DomainKeys="USUBJID, LBTESTCD" def:ArchiveLocationID="LF.LB" Comment="Central laboratory only.">
  <ItemRef ItemOID="LB.USUBJID" Mandatory="No"/>
  <ItemRef ItemOID="LB.LBTESTCD" Mandatory="No"/>
  <ItemRef ItemOID="LB.LBCAT" Mandatory="No"/>
  <ItemRef ItemOID="LB.LBORRES" Mandatory="No"/>
  <ItemRef ItemOID="LB.LBDY" Mandatory="No"/>
  <def:leaf ID="LF.LB" xlink:href="lb.xpt"><def:title>lb.xpt</def:title></def:leaf>
</ItemGroupDef>
<ItemDef OID="LB.USUBJID" Name="USUBJID" DataType="text" Length="8" def:Label="Subject" Origin="Protocol page 4"/>
<ItemDef OID="LB.LBTESTCD" Name="LBTESTCD" DataType="text" Length="8" def:Label="Test Code" Origin="CRF Pages 12, 14"><def:ValueListRef ValueListOID="VL.TESTCD"/></ItemDef>
<ItemDef OID="LB.LBCAT" Name="LBCAT" DataType="text" Length="8" def:Label="Category"><def:ValueListRef ValueListOID="VL.CAT"/></ItemDef>
<ItemDef OID="LB.LBORRES" Name="LBORRES" DataType="text" Length="8" def:Label="Result"><def:ValueListRef ValueListOID="VL.RESULT"/></ItemDef>
<ItemDef OID="LB.LBDY" Name="LBDY" DataType="text" Length="8" def:Label="Study Day" Origin="Derived" Comment="Never zero." def:ComputationMethodOID="STUDYDAY"/>
<ItemDef OID="CAT.BLOOD" Name="BLOOD" DataType="text" Length="8" def:Label="Blood Tests"><def:ValueListRef ValueListOID="VL.BLOOD"/></ItemDef>
<ItemDef OID="BLOOD.GLUC" Name="GLUC" DataType="text" Length="8" def:Label="Glucose"><CodeListRef CodeListOID="LEVEL"/></ItemDef>
<ItemDef OID="TESTCD.PH" Name="PH" DataType="text" Length="8" def:Label="Acidity"/>
<CodeList OID="LEVEL" Name="LEVEL" DataType="text">
  <CodeListItem CodedValue="H" def:Rank="2"><Decode><TranslatedText>High</TranslatedText></Decode></CodeListItem>
</CodeList>
</MetaDataVersion>
</Study>
</ODM>
