\ What a bakery should make in a day. The most that it can earn is 497.5.
Maximize
 profit: 1.5 bread + 4 cake + 2.5 pie
Subject To
 flour: 0.5 bread + 0.25 cake + 0.25 pie <= 80
 oven: bread + 2 cake + 2 pie <= 310
 range: 20 <= cake + pie <= 120
Bounds
 bread >= 40
 cake <= 55
End
