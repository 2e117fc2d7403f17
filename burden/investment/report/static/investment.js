// The page has a book's charts, and nothing else that moves.

import "../../../book/html/static/book.js";
