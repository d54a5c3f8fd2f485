randoms :: Integer -> Integer -> [Integer]
randoms 0 _ = []
randoms n x = x : randoms (n - 1) (x * 48271 `mod` 2147483647)

quicksort :: [Integer] -> [Integer]
quicksort [] = []
quicksort (p : xs) = quicksort (filter (< p) xs) ++ (p : quicksort (filter (>= p) xs))

digest :: Integer -> [Integer] -> Integer
digest h [] = h
digest h (x : xs) = h `seq` digest ((h * 31 + x) `mod` 1000003) xs

main :: IO ()
main = print (digest 0 (quicksort (randoms 300000 1)))
