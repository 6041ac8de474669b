<!--#set var="club" value="Gull Harbour Sailing Club" --><!--#config timefmt="%e %B %Y" -->
