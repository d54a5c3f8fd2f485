twice :: (a -> a) -> a -> a
twice f x = f (f x)

power :: Integer -> (a -> a) -> a -> a
power 0 f = f
power n f = twice (power (n - 1) f)

count :: (Integer -> a) -> Integer -> Integer -> a
count k n total = if n == 0 then k total else total `seq` count k (n - 1) (power 8 (+ 1) total)

main :: IO ()
main = print (count id 65536 0)
