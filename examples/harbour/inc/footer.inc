</main>
<footer>Last changed on <!--#echo var="LAST_MODIFIED" -->. <a href="?print">Printable version</a></footer>
</body>
</html>
