steps :: Integer -> Integer -> Integer
steps n count = if n == 1 then count else steps (if n `mod` 2 == 0 then n `div` 2 else 3 * n + 1) (count + 1)

longest :: Integer -> Integer -> Integer
longest n best = if n == 0 then best else best `seq` longest (n - 1) (max best (steps n 0))

main :: IO ()
main = print (longest 500000 0)
