<nav>
<a href="/"<!--#if expr="v('section') == 'home'" --> class="here"<!--#endif -->>Home</a>
<a href="/news/"<!--#if expr="v('section') == 'news'" --> class="here"<!--#endif -->>News</a>
<a href="/tides.shtml"<!--#if expr="v('section') == 'tides'" --> class="here"<!--#endif -->>Tides</a>
</nav>
