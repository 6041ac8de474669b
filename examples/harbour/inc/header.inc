<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title><!--#echo var="title" --> – <!--#echo var="club" --></title>
<link rel="stylesheet" href="/style.css">
</head>
<body>
<header>
<a class="club" href="/"><img src="/burgee.svg" alt="" width="42" height="28"> <!--#echo var="club" --></a>
<!--#if expr="v('QUERY_STRING') != 'print'" --><!--#include virtual="/inc/menu.inc" --><!--#endif -->
</header>
<main>
<h1><!--#echo var="title" --></h1>
